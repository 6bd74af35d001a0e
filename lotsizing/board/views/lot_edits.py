"""Each edit of the schedule as a step of the work, under a label that says what it did."""

from collections.abc import Callable, Iterator
from typing import Any

from lotsizing.board.views.base import Host, typed_number
from lotsizing.editing import EditedPlan, NamedPlace
from lotsizing.reporting.naming import line_title, period_title
from models.errors import InputError
from models.lots import Lot
from models.problems.plan import line_names
from models.wording import amount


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

    def resize(self, typed: str) -> None:
        if (quantity := self._quantity(typed)) is not None:
            self._of_lot(f"Changed {{}} to {amount(quantity)}", EditedPlan.resize, quantity)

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
        self._step("Unpinned all", lambda own: own.pin(rows, False).allow(own.kept_out))

    def allow(self, place: NamedPlace) -> None:
        self._step(f"Allowed {self.place_in_words(place)} again", lambda own: own.allow([place]))

    def place_in_words(self, place: NamedPlace) -> str:
        item, period, line = place
        return f"{item} in {self._place(line_names(self.edited.problem).index(line), period - 1)}"

    def freeze(self, periods: int) -> None:
        label = f"Froze up to {period_title(self.edited.problem, periods - 1)}" if periods else "Unfroze all"
        self._step(label, lambda own: own.freeze(periods))

    def add(self, item: int, typed: str, line: int, period: int) -> bool:
        if (quantity := self._quantity(typed)) is None:
            return False
        problem = self.edited.problem
        label = f"Added {self._words(Lot(period, item, quantity))} to {self._place(line, period)}"
        where = (period + 1, problem.lines[line].name)
        return self._step(label, lambda own: own.add(problem.items[item], quantity, *where), selects=True)

    def _quantity(self, typed: str) -> float | None:
        try:
            if (quantity := typed_number("Quantity", typed)) is None:
                raise InputError("Quantity: type a number.")
        except InputError as error:
            self._page.say(str(error), True)
            return None
        return quantity

    def _of_lot(self, label: str, edit: Callable[..., EditedPlan], *arguments: Any) -> None:
        if (lot := self.lot) is not None:
            label = label.replace("{}", self._words(lot), 1)
            self._step(label, lambda own: edit(own, self.selected, *arguments), selects=True)

    def _step(self, label: str, edit: Callable[[EditedPlan], EditedPlan], selects: bool = False) -> bool:
        def action() -> str:
            assert self._page.desk.work is not None
            before = self.edited
            after = edit(before)
            self._page.desk.work.put_plan(label, after)
            self.made = after
            if selects:
                following = (
                    min(self.selected or 0, len(after.numbered_lots) - 1) if after.numbered_lots else None
                )
                self.selected = following if after.touched is None else after.touched
            return " ".join([f"{label}.", *_consequences(before, after)])

        return self._page.act(action)

    def _words(self, lot: Lot) -> str:
        return f"{amount(lot.quantity)} of {self.edited.problem.items[lot.item]}"

    def _place(self, line: int, period: int) -> str:
        problem = self.edited.problem
        return ", ".join(filter(None, (line_title(problem.lines[line].name), period_title(problem, period))))


def _consequences(before: EditedPlan, after: EditedPlan) -> Iterator[str]:
    if abs(change := after.verdict.cost - before.verdict.cost) >= 0.005:
        yield f"The cost {'rises' if change > 0 else 'falls'} by {amount(abs(change))}."
    if len(after.kept_out) > len(before.kept_out):
        yield "A solve will not put it back."
    old, new = ([lot for lot in own.numbered_lots if lot.period < after.frozen] for own in (before, after))
    if old != new:
        yield "That has changed a frozen period, which a solve keeps as it is now."
