"""Each edit of the schedule as a step of the work, under a label that says what it did."""

from collections.abc import Callable
from typing import Any

from lotsizing.board.views.base import Host
from lotsizing.editing import EditedPlan
from lotsizing.reporting.naming import line_title, period_title
from models.lots import Lot
from models.wording import amount, counted


class LotEdits:
    """`selected` is the row of the lot that they are for. Lines and periods go by position."""

    def __init__(self, page: Host) -> None:
        self._page = page
        self.selected: int | None = None
        self.made: EditedPlan | None = None
        """By the last edit. In any other plan, the selected row may be another lot."""

    @property
    def edited(self) -> EditedPlan:
        assert self._page.desk.work is not None
        return self._page.desk.work.scenario.editable()

    @property
    def lot(self) -> Lot | None:
        return None if self.selected is None else self.edited.numbered_lots[self.selected]

    def move(self, line: int, period: int, place: int | None = None) -> None:
        name = self.edited.problem.lines[line].name
        self._of_lot(f"Moved {{}} to {self._place(line, period)}", EditedPlan.move, period + 1, name, place)

    def reorder(self, place: int) -> None:
        self._of_lot(f"Moved {{}} to place {place + 1}", EditedPlan.move, None, None, place)

    def resize(self, quantity: Any) -> None:
        self._of_lot(f"Changed {{}} to {amount(quantity or 0)}", EditedPlan.resize, quantity)

    def split(self) -> None:
        self._of_lot("Split {}", EditedPlan.split)

    def remove(self) -> None:
        self._of_lot("Removed {}", EditedPlan.remove)

    def toggle_pin(self) -> None:
        if (lot := self.lot) is not None and self.selected is not None:
            pins, rows = not self.edited.is_pinned(lot), [self.selected]
            self._step(
                f"{'Pinned' if pins else 'Unpinned'} {self._words(lot)}", lambda own: own.pin(rows, pins)
            )

    def unpin_all(self) -> None:
        rows = [row for row, lot in enumerate(self.edited.numbered_lots) if self.edited.is_pinned(lot)]
        self._step(f"Unpinned {counted(len(rows), 'lot')}", lambda own: own.pin(rows, False))

    def freeze(self, periods: int) -> None:
        label = f"Froze up to {period_title(self.edited.problem, periods - 1)}" if periods else "Unfroze all"
        self._step(label, lambda own: own.freeze(periods))

    def add(self, item: int, quantity: Any, line: int, period: int) -> bool:
        problem = self.edited.problem
        label = f"Added {self._words(Lot(period, item, quantity or 0))} to {self._place(line, period)}"
        where = (period + 1, problem.lines[line].name)
        return self._step(label, lambda own: own.add(problem.items[item], quantity, *where), selects=True)

    def _of_lot(self, label: str, edit: Callable[..., EditedPlan], *arguments: Any) -> None:
        if (lot := self.lot) is not None:
            label = label.replace("{}", self._words(lot), 1)
            self._step(label, lambda own: edit(own, self.selected, *arguments), selects=True)

    def _step(self, label: str, edit: Callable[[EditedPlan], EditedPlan], selects: bool = False) -> bool:
        def action() -> str:
            assert self._page.desk.work is not None
            before = self.edited
            after = edit(before)
            change = after.verdict.cost - before.verdict.cost
            self._page.desk.work.put_plan(label, after)
            self.made, self.selected = after, after.touched if selects else self.selected
            return label + f". The cost {'rises' if change > 0 else 'falls'} by {amount(abs(change))}." * (
                abs(change) >= 0.005
            )

        return self._page.act(action)

    def _words(self, lot: Lot) -> str:
        return f"{amount(lot.quantity)} of {self.edited.problem.items[lot.item]}"

    def _place(self, line: int, period: int) -> str:
        problem = self.edited.problem
        return ", ".join(filter(None, (line_title(problem.lines[line].name), period_title(problem, period))))
