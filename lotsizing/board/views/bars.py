"""The two bars at the top: the tools, and the figures of the plan or of the solve that is running."""

from functools import partial

from nicegui import run, ui

from lotsizing.board import downloads
from lotsizing.board.desk import EXPECTED, Desk, Solving, as_frozen, collected_notes
from lotsizing.board.scenario import Scenario
from lotsizing.board.views.base import (
    Host,
    as_typed,
    box,
    button,
    choice,
    named,
    number_field,
    typed_number,
)
from lotsizing.board.work import Work
from lotsizing.editing import EditedPlan
from lotsizing.reporting.words import verdict_in_words
from models.errors import InputError
from models.wording import WIDE_GAP, amount, counted, percentage

NONE = "–"
DATA, SCHEDULE = "Data", "Schedule"
FIGURES = {"cost": "Cost", "objective": "With change cost", "bound": "Bound", "gap": "Gap"}
Figures = dict[str, float | None]
LOADING = "Loading the solver. The very first solve compiles it, which takes about a minute."


class ToolBar:
    def __init__(self, page: Host, tabs: list[str], first: str) -> None:
        self._page, self._desk, self._settings_of = page, page.desk, None
        with box("tools"):
            with ui.tabs().props("dense no-caps inline-label") as self.tabs:
                self._tabs = [ui.tab(name) for name in tabs]
            with box("group") as self._group:
                self._scenario = choice("Scenario", {}, on_change=self._choose).classes("scenario")
                self._travel = {
                    way: ui.button(icon=icon, on_click=partial(page.travel, way)).props("flat dense round")
                    for way, icon in ((-1, "undo"), (1, "redo"))
                }
                self._seconds = number_field("Seconds").classes("short")
                self._steady = number_field("Change cost").classes("short wider")
                self._steady.props["title"] = "For each unit by which a solve departs from this plan"
                self._solve = (
                    ui.button(on_click=self._solve_or_stop).props("unelevated no-caps").classes("solve")
                )
                with button("Download", icon="download"), ui.menu():
                    for own in downloads.DOWNLOADS:
                        ui.menu_item(own.title, partial(self._download, own))
        self.tabs.value = first
        self.tabs.on_value_change(page.draw)

    def draw(self) -> None:
        work, is_solving = self._desk.work, self._desk.solving is not None
        is_read = work is not None and work.found is not None
        self._group.visible = is_read
        for tab in self._tabs[1:]:
            tab.enabled = is_read
        if work is None or not is_read:
            return
        names = dict(enumerate(own.name for own in work.scenarios))
        if (names, work.position) != (self._scenario.options, self._scenario.value):
            self._scenario.set_options(names, value=work.position)
        for way, own in self._travel.items():
            label = work.label(way)
            own.enabled = label is not None and not is_solving
            named(own, ": ".join(filter(None, ("Undo" if way < 0 else "Redo", label))))
        if self._settings_of is not work:
            self._settings_of, index = work, work.folder.index  # type: ignore[assignment]
            self._seconds.value, self._steady.value = as_typed(index.time_limit), as_typed(index.change_cost)
        self._steady.visible = work.scenario.edited is not None
        self._solve.text, self._solve.icon = ("Stop", "stop") if is_solving else ("Solve", "play_arrow")

    @property
    def _work(self) -> Work:
        assert self._desk.work is not None
        return self._desk.work

    def _choose(self) -> None:
        if (position := self._scenario.value) not in (None, self._work.position):
            self._page.act(lambda: self._work.choose(position))

    def _solve_or_stop(self) -> None:
        def start() -> str:
            if not (seconds := typed_number("Seconds", self._seconds.value)):
                raise InputError("Seconds: give the time that the solve may take, above 0.")
            self._work.folder.note(
                time_limit=seconds, change_cost=typed_number("Change cost", self._steady.value)
            )
            return self._desk.solve()

        if self._desk.solving is not None:
            self._desk.stop()
        elif self._page.act(start) and self.tabs.value == DATA:
            self.tabs.value = SCHEDULE

    async def _download(self, download: downloads.Download) -> None:
        work = self._work
        name, notes = downloads.file_name(work, download.ending), list[str]()
        self._page.say(f"Writing {name} …")
        try:
            with collected_notes() as notes:
                content = await run.io_bound(downloads.content_of, work, download)
        except EXPECTED as error:
            self._desk.report(error)
        else:
            ui.download.content(content or b"", name)
            self._page.say(" ".join([f"Downloaded {name}.", *notes]))


class FigureBar:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        with box("figures") as self._root:
            self._figures = {}
            for name, title in FIGURES.items():
                with box("figure") as figure:
                    ui.label(title).classes("quiet")
                    self._figures[name] = figure, ui.label().classes(f"number {name}")
            with box("sentences"):
                self._proof, self._causes = ui.label().classes("proof"), ui.label().classes("quiet causes")
            self._bar = ui.linear_progress(show_value=False, size="3px").classes("progress")

    def draw(self) -> None:
        work, solving = self._desk.work, self._desk.solving
        self._root.visible, self._bar.visible = bool(work and work.found), solving is not None
        if work is None or work.found is None:
            return
        scenario = work.scenario
        figures, proof, causes = _of_solve(solving) if solving else of_scenario(scenario)
        for name, (figure, label) in self._figures.items():
            figure.visible, value = name in figures or name != "objective", figures.get(name)
            label.text = NONE if value is None else _gap(value) if name == "gap" else amount(value)
        self._proof.text, self._causes.text = proof, causes
        is_broken = solving is None and scenario.violations
        self._root.classes(**{"add" if is_broken else "remove": "broken"})
        if solving:
            self._bar.value = round((solving.progress or (0,))[0] / solving.time_limit, 3)


def of_scenario(scenario: Scenario) -> tuple[Figures, str, str]:
    """Cost, bound and gap; the proof; and the cost by cause."""
    if (held := scenario.held) is None:
        return {}, "There is no plan yet. Press Solve.", ""
    plan, costs = (
        (held.as_it_stands, held.verdict.costs) if isinstance(held, EditedPlan) else (held, held.costs)
    )
    proof = as_frozen(verdict_in_words(plan))
    if scenario.violations:
        proof = f"This plan breaks {counted(len(scenario.violations), 'rule')}, and cannot be run as it is."
    parts = [f"{cause} {amount(cost)}" for cause, cost in costs.items() if cost]
    names = (name for name in FIGURES if name != "objective" or plan.has_own_objective)
    return {name: getattr(plan, name) for name in names}, proof, " · ".join(parts)


def _of_solve(solving: Solving) -> tuple[Figures, str, str]:
    if (now := solving.progress) is None:
        return {}, "Stopping …" if solving.stop.is_set() else "Starting …", LOADING
    doing = (
        "Stopping …"
        if solving.stop.is_set()
        else f"Solving: {now.seconds:.0f} of {amount(solving.time_limit)} s"
    )
    names = ("objective" if solving.change_cost else "cost", "bound", "gap")
    return dict(zip(names, now[1:], strict=True)), doing, "Stop keeps the best plan so far."


def _gap(gap: float) -> str:
    return percentage(gap) if gap < WIDE_GAP else "wide"
