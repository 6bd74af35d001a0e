"""What a field's numbers count."""

from typing import NamedTuple


class Unit(NamedTuple):
    """The power of each dimension. A holding cost is `MONEY / AMOUNT / PERIOD`."""

    money: int = 0
    time: int = 0
    amount: int = 0
    period: int = 0

    def __truediv__(self, other: "Unit") -> "Unit":
        return Unit(*(own - others for own, others in zip(self, other, strict=True)))

    @property
    def adds_up(self) -> bool:
        """Whether the values of several days make the value of their week. Rates do not."""
        return min(self) >= 0

    def __str__(self) -> str:
        above = [name for name, power in zip(self._fields, self, strict=True) if power > 0]
        below = [name for name, power in zip(self._fields, self, strict=True) if power < 0]
        return " / ".join([*above, *below])


MONEY, TIME, AMOUNT, PERIOD = Unit(money=1), Unit(time=1), Unit(amount=1), Unit(period=1)
