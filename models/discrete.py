"""Discrete problems: short periods, with one unit or nothing made in each."""

from typing import Annotated, Any, ClassVar

from models.errors import InputError
from models.numbers import Array, Numbers, plain
from models.record import PeriodProblem, read_choice, read_item

IDLE_RULES = ("keeps_setup", "loses_setup")
STARTUP_FIELDS = ("startup_time", "startup_cost")


def check_startups(given: dict[str, Any], idle: str, also: tuple[str, ...] = ()) -> None:
    """The fields of a restart must be there if idle time loses the setup, and must not if it does not."""
    for field in (*STARTUP_FIELDS, *also):
        if idle == "loses_setup" and given.get(field) is None and field not in also:
            raise InputError(f"{field}: is missing. With idle 'loses_setup', give a number per item.")
        if idle == "keeps_setup" and given.get(field) is not None:
            raise InputError(f"{field}: applies only with idle 'loses_setup'. Set that, or leave it out.")


class DiscreteProblem(PeriodProblem):
    """Made from the fields of the JSON form, each a list, array, dict, Series or DataFrame."""

    kind: ClassVar[str] = "discrete"
    demand: Annotated[Array, Numbers("item", "period", rules="whole")]
    holding_cost: Annotated[Array, Numbers("item")]
    setup_cost: Annotated[Array, Numbers("from", "to")]
    setup_time: Annotated[Array, Numbers("from", "to", fill=0, rules="whole")]
    initial_setup: str | None = None
    idle: str
    startup_time: Annotated[Array, Numbers("item", fill=0, rules="whole")]
    startup_cost: Annotated[Array, Numbers("item", fill=0)]

    def __init__(self, /, **given: Any) -> None:
        header = self.read_header(given, type(self).model_fields)
        axes, labels = self.read_axes(given)
        idle = read_choice("idle", given.get("idle", "keeps_setup"), IDLE_RULES, "rule")
        check_startups(given, idle)
        setup: dict[str, Any] = {
            "idle": idle,
            "initial_setup": read_item("initial_setup", given.get("initial_setup"), labels),
        }
        super().__init__(**header, **axes, **setup, **self.read_numbers(given, labels))

    @property
    def loses_setup(self) -> bool:
        return self.idle == "loses_setup"

    def given(self) -> dict[str, Any]:
        stated = ("setup_time", *STARTUP_FIELDS) if self.loses_setup else ("setup_time",)
        return {**super().given(), **{field: plain(getattr(self, field)) for field in stated}}
