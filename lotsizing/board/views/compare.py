"""The tab Compare: two scenarios side by side."""

from functools import partial

from nicegui import ui

import lotsizing
from lotsizing.board.scenario import Scenario
from lotsizing.board.views.bars import of_scenario
from lotsizing.board.views.base import View, box, choice, heading
from lotsizing.board.views.grids import cell_in_words
from lotsizing.board.views.rows import Gantt, Rows, longest_periods
from lotsizing.board.views.texts import Texts, listed, notice, table
from lotsizing.board.work import Work
from lotsizing.reporting.attention import findings
from models.wording import amount


class CompareView(View):
    classes = "scrolling padded"

    def build(self) -> None:
        self._is_updating = False
        with box("halves"):
            self._sides = [choice(side, {}, on_change=self._draw) for side in ("Left", "Right")]
        self._body = box()

    def update(self) -> None:
        names, self._is_updating = dict(enumerate(own.name for own in self.work.scenarios)), True
        for side, usual in zip(self._sides, (0, self.work.position or len(names) - 1), strict=True):
            side.set_options(names, value=usual)
        self._is_updating = False
        self._draw()

    def _draw(self) -> None:
        if self._is_updating:
            return
        pair = [self.work.scenarios[side.value] for side in self._sides]
        with self._body.clear():
            if len(self.work.scenarios) == 1:
                heading("There is only one scenario")
                ui.label("Under What if, change a demand or a capacity, or keep a copy to try other lots.")
                return
            _costs(*pair)
            for draw in (_summary, partial(_schedule, beside=pair)):
                with box("halves"):
                    for scenario in pair:
                        with box("half"):
                            draw(scenario, self.work)


def _costs(left: Scenario, right: Scenario) -> None:
    if left.plan is None or right.plan is None:
        notice(
            "No costs to compare",
            ["Each needs a plan that keeps every rule. Choose it above, and solve."],
            "urgent",
        )
        return
    costs = lotsizing.compare(left.problem, left.plan, right.plan, right.problem)
    rows = [
        (str(cause), amount(old), amount(new), "+" * (saving < 0) + amount(-saving) if saving else "")
        for cause, (old, new, saving) in costs.iterrows()
        if old or new or cause == "total"
    ]
    table(("Cost", left.name, right.name, "Difference"), rows, "numbers totalled")


def _summary(scenario: Scenario, work: Work) -> None:
    heading(scenario.name)
    ui.label(of_scenario(scenario)[1])
    changes = [
        cell_in_words(work.scenarios[0].problem, field, *cell, value)
        for field, cells in scenario.changes.items()
        for cell, value in cells.items()
    ]
    notice("Changed from what was read", changes, "plain")
    if (edited := scenario.edited) is not None:
        notice("Broken rules", edited.verdict.violations, "broken")
        Texts(*(listed(own) for own in findings(edited.as_it_stands) if own.is_urgent))


def _schedule(scenario: Scenario, work: Work, beside: list[Scenario]) -> None:
    if scenario.edited is not None:
        rows = Rows(scenario.edited, work.time_unit)
        hours = map(max, zip(*(longest_periods(own.editable().problem) for own in beside), strict=True))
        Gantt().draw(rows, rows.cells(rows.pages[0]), hours=list(hours))
        if len(rows.pages) > 1:
            ui.label("The later periods are under Schedule.").classes("quiet")
