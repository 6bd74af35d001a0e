"""The tabs with grids by period: the plan's stock, and the demand and capacity that a scenario changes."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from nicegui import ui

from lotsizing.board.views.base import FIELD, View, box, button, heading, typed_number
from lotsizing.reporting.details import description_of
from lotsizing.reporting.naming import line_title, period_title
from models.problems.base import PeriodProblem
from models.problems.capacitated import CapacitatedProblem
from models.problems.plan import line_names
from models.wording import amount, counted
from preprocessing.tolerance import same

ROW_PIXELS, HEAD_PIXELS, MOST_LINE_ROWS = 28, 38, 6
SHOWN = (
    "cell => cell.value?.toLocaleString('en', { maximumFractionDigits: Math.abs(cell.value) < 1 ? 6 : 2 })"
)
MARKED = "cell => cell.data.marked.includes(cell.colDef.field)"


class Grid:
    """Rows by name and columns by period. Marked cells get the class `mark`."""

    def __init__(
        self,
        noun: str,
        problem: PeriodProblem,
        mark: str,
        on_edit: Callable[[int, int, Any], Any] | None = None,
    ) -> None:
        fixed = {"pinned": "left", "filter": noun == "Item", "sortable": True}
        columns: list[dict[str, Any]] = [{"field": "name", "headerName": noun, "width": 130, **fixed}]
        if any(description_of(problem)):
            columns.append(
                {"field": "about", "headerName": "Description" * (noun == "Item"), "width": 190, **fixed}
            )
        numbers = {"type": "rightAligned", "flex": 1, "minWidth": 92, "cellDataType": False}
        numbers |= {"editable": on_edit is not None, ":valueFormatter": SHOWN}
        numbers |= {"cellClassRules": {f":{mark}": MARKED}}
        columns += [
            {"field": f"t{t}", "headerName": period_title(problem, t), **numbers}
            for t in range(problem.n_periods)
        ]
        options = {
            "columnDefs": columns,
            "rowData": [],
            ":getRowId": "row => row.data.id",
            "readOnlyEdit": True,
            "stopEditingWhenCellsLoseFocus": True,
            "enterNavigatesVerticallyAfterEdit": True,
            "suppressMovableColumns": True,
            "rowHeight": ROW_PIXELS,
            "headerHeight": HEAD_PIXELS - 6,
        }
        self.element = ui.aggrid(options, theme="balham", auto_size_columns=False).classes("grid")
        self._rows: list[dict[str, Any]] = []
        self._is_ready = False
        self.element.on("gridReady", self._ready, [])

        def edit(event: Any) -> None:
            if on_edit is not None:
                on_edit(int(event.args["rowId"]), int(event.args["colId"][1:]), event.args.get("newValue"))

        self.element.on("cellEditRequest", edit, ["rowId", "colId", "newValue"])

    def fill(
        self, names: Sequence[str], about: Sequence[str], values: np.ndarray, marked: np.ndarray
    ) -> None:
        """Only the rows that differ are sent, so the grid keeps its focus, filters and place."""
        rows = [
            {
                "id": str(k),
                "name": name,
                "about": about[k],
                "marked": [f"t{t}" for t in np.flatnonzero(marked[k])],
            }
            | {f"t{t}": value for t, value in enumerate(values[k].tolist())}
            for k, name in enumerate(names)
        ]
        before, self._rows = self._rows, rows
        if self._is_ready and len(before) == len(rows):
            changed = [new for old, new in zip(before, rows, strict=True) if old != new]
            self.element.run_grid_method("applyTransaction", {"update": changed})
        elif self._is_ready:
            self._ready()

    def _ready(self) -> None:
        self._is_ready = True
        self.element.run_grid_method("setGridOption", "rowData", self._rows)


class StockView(View):
    classes = "stacked padded"

    def build(self) -> None:
        problem, self._grid = self.work.scenario.problem, None
        if not isinstance(problem, PeriodProblem):
            ui.label("A batch problem has no stock by period.")
            return
        self._title = heading("")
        self._grid = Grid("Item", problem, "owed")

    def update(self) -> None:
        problem, held = self.work.scenario.problem, self.work.scenario.held
        if self._grid is not None and isinstance(problem, PeriodProblem):
            stock = np.zeros((0, 0)) if held is None else held.stock.to_numpy()
            self._grid.fill(problem.items[: len(stock)], description_of(problem), stock, stock < 0)
            self._title.text = (
                "There is no plan yet." if held is None else "Stock at each period's end. Red is owed."
            )


class InputsView(View):
    classes = "stacked padded"

    def build(self) -> None:
        problem = self.work.scenario.problem
        if not isinstance(problem, CapacitatedProblem):
            ui.label("Only a capacitated problem can be changed here.")
            return
        with box("group"):
            self._name = ui.input("Name of this scenario").props(FIELD)
            self._name.on("blur", self._rename, []).on("keydown.enter", self._rename, [])
            button(
                "Keep a copy",
                lambda: self.page.act(lambda: self.work.copy(self.work.free_name())),
                "content_copy",
            )
            self._delete = button("Delete", lambda: self.page.act(self.work.delete), "delete")
            self._about = ui.label().classes("quiet")
        heading("Capacity" + ", in hours of shifts" * problem.has_shifts)
        self._grids = {"capacity": Grid("Line", problem, "changed", partial(self._edit, "capacity"))}
        height = HEAD_PIXELS + 14 + ROW_PIXELS * min(len(problem.lines), MOST_LINE_ROWS)
        self._grids["capacity"].element.style(f"flex: none; height: {height}px")
        heading("Demand")
        self._grids["demand"] = Grid("Item", problem, "changed", partial(self._edit, "demand"))

    def update(self) -> None:
        work, problem = self.work, self.work.scenario.problem
        if not isinstance(problem, CapacitatedProblem):
            return
        titles = {
            "demand": problem.items,
            "capacity": [line_title(name) or "The line" for name in line_names(problem)],
        }
        count = 0
        for field, grid in self._grids.items():
            values = _values(problem, field)
            marked = ~same(values, _values(work.scenarios[0].problem, field))
            about = description_of(problem) if field == "demand" else [""] * len(values)
            grid.fill(titles[field], about, values, marked)
            count += int(marked.sum())
        self._name.value = work.scenario.name
        self._name.enabled = self._delete.enabled = work.position > 0
        self._about.text = (
            f"{counted(count, 'cell')} changed. An emptied cell goes back to what was read."
            if work.position
            else "Type into a cell to begin a scenario. What was read stays as it is."
        )

    def _rename(self) -> None:
        if self._name.value != self.work.scenario.name:
            self.page.act(lambda: self.work.rename(self._name.value))
            self._name.value = self.work.scenario.name

    def _edit(self, field: str, row: int, period: int, typed: Any) -> None:
        problem = self.work.scenario.problem
        assert isinstance(problem, CapacitatedProblem)
        name = (problem.items if field == "demand" else line_names(problem))[row]
        place = ", ".join(filter(None, (field, name, period_title(problem, period))))

        def change() -> str:
            value = typed_number(place, typed)
            now = _values(self.work.scenarios[0].problem, field)[row, period] if value is None else value
            if now == _values(problem, field)[row, period]:
                return ""
            label = f"Changed {cell_in_words(problem, field, name, period + 1, now)}"
            return self.work.change(label, field, {(name, period + 1): value})

        self.page.act(change)


def cell_in_words(problem: Any, field: str, name: str | None, period: int, new: float) -> str:
    row = (problem.items if field == "demand" else line_names(problem)).index(name)
    place = ", ".join(filter(None, (field, name, period_title(problem, period - 1))))
    return f"{place}: {amount(_values(problem, field)[row, period - 1])} → {amount(new)}"


def _values(problem: Any, field: str) -> np.ndarray:
    return np.array(problem.demand if field == "demand" else [line.capacity for line in problem.lines])
