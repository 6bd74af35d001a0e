"""Beside the schedule: the lot that is selected, with its item's stock, and the dialog that adds one."""

from collections.abc import Callable
from itertools import chain
from typing import Any

from nicegui import ui

from lotsizing.board.views.base import as_typed, box, button, choice, heading, named, number_field
from lotsizing.board.views.lot_edits import LotEdits
from lotsizing.board.views.rows import Rows
from lotsizing.board.views.texts import Part, Texts
from lotsizing.reporting.details import description_of
from lotsizing.reporting.naming import line_title, moment_in_words, period_title
from models.problems.capacitated import CapacitatedProblem
from models.problems.clock import Clock, extent
from models.steps import Step
from models.wording import amount

STOCK_PERIODS = 16
KEYS = {
    "← → ↑ ↓": "Select a lot",
    "Shift ← →": "Run it sooner or later",
    "Shift ↑ ↓": "To the period before or after",
    "Ctrl or Alt ↑ ↓": "To another line",
    "Enter": "Change its quantity",
    "P, F": "Pin it; freeze up to its period",
    "S, Delete, N": "Split it; remove it; add a lot",
    "Ctrl Z, Ctrl Y": "Undo, redo",
}


def period_titles(problem: CapacitatedProblem) -> dict[int, str]:
    return {t: period_title(problem, t) for t in range(problem.n_periods)}


def _able_lines(problem: CapacitatedProblem, item: int) -> dict[int, str]:
    return {k: line_title(line.name) for k, line in enumerate(problem.lines) if line.runs[item]}


class LotPanel:
    """Its fields are made once, so that they keep the focus. `done` hands that back to the schedule."""

    def __init__(self, edits: LotEdits, done: Callable[[], Any]) -> None:
        self._edits, self._done, self._is_drawing = edits, done, False
        with box("hint") as self._hint:
            ui.label("Drag a lot to move it, or click it to change it.").classes("title")
            pairs = ((("div", "quiet", keys), ("div", "", meaning)) for keys, meaning in KEYS.items())
            Texts(*chain(*pairs)).classes("keys")
        with box("lot-panel") as self._root:
            self._title, self._about = heading(""), ui.label().classes("quiet about")
            with box("group fields"):
                self.quantity = number_field("Quantity")
                self._period = choice("Period", period_titles(edits.edited.problem), on_change=self._move)
                self._line = choice("Line", {}, on_change=self._move)
            with box("group"):
                self._pin = button("Pin", edits.toggle_pin, "push_pin")
                button("Split", edits.split, "content_cut")
                button("Remove", edits.remove, "delete")
            self._stock = named(Texts().classes("stock-strip"), "Stock at each period's end")
        self._line.visible = edits.edited.problem.has_named_lines
        self.quantity.on("keydown.enter", self._enter, []).on("blur", self.take_typed, [])
        self.quantity.on("keydown.escape", self._escape, [])
        self._shown: tuple[Any, ...] = (None, "")

    def draw(self, rows: Rows) -> None:
        row, problem = self._edits.selected, rows.problem
        self._root.visible, self._hint.visible = row is not None, row is None
        if row is None:
            return
        step, self._is_drawing = rows.steps[row], True
        lot = step.lot
        self._title.text = " · ".join(
            filter(None, (problem.items[lot.item], description_of(problem)[lot.item]))
        )
        self._about.text = _in_words(rows, step)
        self.quantity.value, self._period.value = as_typed(lot.quantity), lot.period
        lines = _able_lines(problem, lot.item) | {lot.line: line_title(problem.lines[lot.line].name)}
        self._line.set_options(lines, value=lot.line)
        self._pin.text = "Unpin" if rows.edited.is_pinned(lot) else "Pin"
        self._draw_stock(rows, lot.item, lot.period)
        self._shown, self._is_drawing = (rows, self.quantity.value), False

    def _draw_stock(self, rows: Rows, item: int, period: int) -> None:
        problem, made = rows.problem, [0.0] * rows.problem.n_periods
        for lot in (own for own in rows.edited.numbered_lots if own.item == item):
            made[lot.period] += lot.quantity
        stock = rows.stock[item]
        first = max(0, min(period - STOCK_PERIODS // 2, problem.n_periods - STOCK_PERIODS))
        parts: list[Part] = [("div", "quiet", text) for text in ("", "Due", "Made", "Stock")]
        for t in range(first, min(first + STOCK_PERIODS, problem.n_periods)):
            flows, here = (problem.demand[item, t], made[t]), "here" * (t == period)
            parts += [
                ("div", here, text)
                for text in (problem.label(t), *(amount(own) * bool(own) for own in flows))
            ]
            parts.append(("div", here + " short" * bool(stock[t] < 0), amount(stock[t])))
        self._stock.draw(parts)

    def _move(self) -> None:
        if not self._is_drawing and (lot := self._edits.lot) is not None:
            if (self._line.value, self._period.value) != (lot.line, lot.period):
                self._edits.move(self._line.value, self._period.value)
                self.draw(self._shown[0])

    def take_typed(self) -> None:
        """A click on another lot arrives before the field says that it was left."""
        if self._edits.lot is not None and self.quantity.value != self._shown[1]:
            self._edits.resize(self.quantity.value)
            self.draw(self._shown[0])

    def _enter(self) -> None:
        self.take_typed()
        self._done()

    def _escape(self) -> None:
        self.quantity.value = self._shown[1]
        self._done()


def _in_words(rows: Rows, step: Step) -> str:
    problem, unit = rows.problem, rows.unit
    clock, parts = Clock(problem, rows.steps), []
    if clock.runs(step.lot.line) and step.end <= problem.lines[step.lot.line].hours[step.lot.period] + 1e-6:
        parts.append(" to ".join(map(moment_in_words, extent(clock.production(step)))))
    parts.append(f"Runs for {amount(step.end - step.start)}{unit}")
    if step.changes:
        source = "Start-up" if step.previous is None else f"Changeover from {problem.items[step.previous]}"
        parts.append(f"{source}: {amount(step.start - step.begins)}{unit}, cost {amount(step.setup_cost)}")
    if (text := rows.waits.get((step.lot.period, step.lot.item))) and step.lot.quantity:
        parts.append(text)
    return "\n".join(parts)


def ask_for_lot(edits: LotEdits) -> None:
    problem, near = edits.edited.problem, edits.lot

    def choose_lines() -> None:
        able = _able_lines(problem, item.value) or {0: line_title(problem.lines[0].name)}
        line.set_options(able, value=near.line if near and near.line in able else next(iter(able)))

    def add() -> None:
        edits.add(item.value, quantity.value, line.value, period.value)
        dialog.close()

    with ui.context.client.content, ui.dialog(value=True) as dialog, ui.card().classes("asking"):
        heading("Add a lot")
        item = choice("Item", dict(enumerate(problem.items)), near.item if near else 0, with_input=True)
        quantity = number_field("Amount").on("keydown.enter", add, [])
        period = choice("In period", period_titles(problem), near.period if near else 0)
        line = choice("On line", {})
        ui.button("Add", on_click=add).props("unelevated no-caps")
    line.visible = problem.has_named_lines
    item.props("autofocus").on_value_change(choose_lines)
    dialog.on("hide", dialog.delete)
    choose_lines()
