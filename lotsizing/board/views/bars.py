"""The two bars at the top: the tools, and the figures of the plan or of the solve that is running."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from nicegui import run, ui

from lotsizing.board import downloads
from lotsizing.board.desk import EXPECTED, Desk, Solving, collected_notes
from lotsizing.board.scenario import Scenario
from lotsizing.board.views.base import FIELD, Host, box, button, choice, named
from lotsizing.board.work import Work
from lotsizing.editing import EditedPlan
from lotsizing.reporting.words import verdict_in_words
from models.errors import InputError
from models.wording import WIDE_GAP, amount, counted, percentage

NONE = "–"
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
                self._seconds = ui.number("Seconds").props(FIELD).classes("short")
                self._steady = ui.number("Change cost").props(FIELD).classes("short wider")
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
            self._seconds.value, self._steady.value = index.time_limit, index.change_cost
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
            if not 0 < (self._seconds.value or 0) < math.inf:
                raise InputError("Seconds: give the time that the solve may take, above 0.")
            self._work.folder.note(time_limit=self._seconds.value, change_cost=self._steady.value)
            return self._desk.solve()

        if self._desk.solving is None:
            self._page.act(start)
        else:
            self._desk.stop()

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
            self._figures = []
            for name in ("Cost", "Bound", "Gap"):
                with box("figure"):
                    ui.label(name).classes("quiet")
                    self._figures.append(ui.label().classes(f"number {name.lower()}"))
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
        shapes: tuple[Callable[[float], str], ...] = (amount, amount, _gap)
        for label, shape, value in zip(self._figures, shapes, figures, strict=True):
            label.text = NONE if value is None else shape(value)
        self._proof.text, self._causes.text = proof, causes
        is_broken = solving is None and scenario.violations
        self._root.classes(**{"add" if is_broken else "remove": "broken"})
        if solving:
            self._bar.value = round((solving.progress or (0,))[0] / solving.time_limit, 3)


def of_scenario(scenario: Scenario) -> tuple[tuple[Any, ...], str, str]:
    """Cost, bound and gap; the proof; and the cost by cause."""
    if (held := scenario.held) is None:
        return (None, None, None), "There is no plan yet. Press Solve.", ""
    plan, costs = (
        (held.as_it_stands, held.verdict.costs) if isinstance(held, EditedPlan) else (held, held.costs)
    )
    proof = verdict_in_words(plan)
    if scenario.violations:
        proof = f"This plan breaks {counted(len(scenario.violations), 'rule')}, and cannot be run as it is."
    parts = [f"{cause} {amount(cost)}" for cause, cost in costs.items() if cost]
    if plan.has_own_objective:
        parts.append(f"with the change cost, the objective is {amount(plan.objective or 0)}")
    return (plan.cost, plan.bound, plan.gap), proof, " · ".join(parts)


def _of_solve(solving: Solving) -> tuple[tuple[Any, ...], str, str]:
    if (now := solving.progress) is None:
        return (None, None, None), "Stopping …" if solving.stop.is_set() else "Starting …", LOADING
    doing = (
        "Stopping …"
        if solving.stop.is_set()
        else f"Solving: {now.seconds:.0f} of {amount(solving.time_limit)} s"
    )
    return now[1:], doing, "Stop keeps the best plan so far."


def _gap(gap: float) -> str:
    return percentage(gap) if gap < WIDE_GAP else "wide"
