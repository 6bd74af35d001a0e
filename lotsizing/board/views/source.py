"""The tab Data: opening a source, what was read from it, and its mapping."""

from datetime import datetime
from functools import partial
from pathlib import Path

from nicegui import ui

from lotsizing.board import sources
from lotsizing.board.store import Index
from lotsizing.board.views.base import View, box, button, heading
from lotsizing.board.views.mapping import MappingPanel, save_button
from lotsizing.board.views.texts import notice, table
from lotsizing.io.inspection import Inspection
from lotsizing.reporting.naming import line_title, moment_in_words

MOST_PERIODS = 60


class SourceView(View):
    classes = "beside"

    def build(self) -> None:
        work = self.page.desk.work
        with box("side scrolling"):
            self._opener()
        with box("main scrolling"):
            if work is None:
                heading("Open a workbook, or try an example")
                ui.label("You will see what was read, and can then solve it. Nothing leaves this computer.")
                return
            heading(work.folder.index.title)
            if work.found is None:
                notice(
                    "Reading has stopped",
                    [own.removeprefix("- ") for own in work.fault.splitlines()],
                    "urgent",
                )
                if work.is_blank:
                    self._offer_earlier_mapping()
                MappingPanel(self.page, work)
                return
            if "mapping" in work.folder.index.options:
                with box("group actions"):
                    save_button(self.page, work)
                    ui.label("It was read with a mapping, which will serve for the next export too.").classes(
                        "quiet"
                    )
            _inspection(work.found)
            if not work.found.fields.empty:
                panel = (
                    ui.expansion("The mapping: say what a sheet or a column is")
                    .props("dense")
                    .classes("card")
                )
                panel.on_value_change(lambda: self._fill(panel))

    def _offer_earlier_mapping(self) -> None:
        """The latest, and by choice that of a file of the same name."""
        desk, title = self.page.desk, self.work.folder.index.title
        earlier = [index for _, index, _ in desk.store.recent() if "mapping" in index.options]
        if (index := min(earlier, key=lambda own: own.title != title, default=None)) is not None:
            read = partial(desk.read_with, index.options["mapping"])
            with box("group actions"):
                button(
                    f"Use the earlier mapping of {index.title}",
                    partial(self.page.act_slowly, "Reading …", read),
                )

    def _fill(self, panel: ui.element) -> None:
        if not panel.default_slot.children:
            with panel:
                MappingPanel(self.page, self.work)

    def _opener(self) -> None:
        desk = self.page.desk
        with box("drop"):
            ui.label("Drop a workbook anywhere on this page").classes("title")
            self.page.picks_files(button("Choose files", icon="upload_file"))
            ui.label("Or CSV files, or a problem as JSON. Add its mapping, if it has one.").classes("quiet")
        heading("Examples")
        for title in sources.EXAMPLES:
            button(title, partial(self._open_example, title)).classes("row-wide")
        if others := [own for own in desk.store.recent() if not desk.work or own[0] != desk.work.folder.path]:
            heading("Earlier work")
        for path, index, changed in others:
            with button("", partial(self._reopen, path)).classes("row-wide"):
                ui.label(index.title).classes("name")
                ui.label(moment_in_words(datetime.fromtimestamp(changed))).classes("quiet")
                ui.label(_state_of(index)).classes("quiet")

    async def _open_example(self, title: str) -> None:
        await self.page.act_slowly("Reading …", lambda: self.page.desk.open(sources.example(title), {}))

    async def _reopen(self, path: Path) -> None:
        await self.page.act_slowly("Reading …", lambda: self.page.desk.reopen(path))


def _state_of(index: Index) -> str:
    last = index.labels[index.done - 1] if index.done else "Not solved"
    return last + ". With a mapping" * ("mapping" in index.options)


def _inspection(found: Inspection) -> None:
    ui.label(found.gist).classes("gist")
    notice("What looks wrong", found.warnings, "urgent")
    notice("Assumed: check these", found.assumptions, "urgent")
    if not found.warnings:
        with box("finding calm"):
            ui.label(f"Nothing {'else ' * bool(found.assumptions)}looks wrong.")
    notice("Notes", found.notes, "plain")
    if not (load := found.load.iloc[:, :MOST_PERIODS]).empty:
        heading("Load before changeovers")
        rows = ([line_title(str(name)), *map(_share, shares)] for name, shares in load.iterrows())
        with box("wide"):
            table(["", *load.columns], rows, "numbers")
    with box("columns"):
        with box():
            heading("Totals")
            table((), found.totals)
        if not (fields := found.fields).empty:
            with box():
                heading("Read from")
                table(("Field", "Sheet", "Column", "Unit"), fields.astype(str).to_numpy().tolist())


def _share(load: float) -> str:
    return "no hours" if load == float("inf") else f"{load:.0%}"
