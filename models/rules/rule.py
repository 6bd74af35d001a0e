"""What a planning rule can say. It must answer the three questions of `MUST_ANSWER`; all else has a safe default.

A rule's file imports Pyomo inside the functions that need it, since reading a problem must not wait for that.
"""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, NamedTuple, TypeAlias

import numpy as np

from models.fields.field import Field
from models.fields.numbers import Array
from models.steps import Step

# Problems and models are made from the rules, so their types cannot be imported here.
Plant: TypeAlias = Any
"""A `CapacitatedProblem`."""
Line: TypeAlias = Any
Block: TypeAlias = Any
"""A Pyomo model, or one line's block of it."""
Data: TypeAlias = Any
"""An `ItemData` or a `LineData`: the fields by item name and by period from 1, as in `data.demand[i, t]`."""


class Terms(NamedTuple):
    """What a rule adds to the rows of a shared constraint, by their index, and its cost."""

    by_key: Mapping[Any, Any]
    cost: Any = 0

    def at(self, key: Any) -> Any:
        return self.by_key.get(key, 0)


class Flow(NamedTuple):
    """A way into stock (`sign` 1) or out of it (-1) whose amounts a plan decides. Models have it as `name[i, t]`."""

    name: str
    sign: int


class Past(NamedTuple):
    """The first periods of a plan, which have run."""

    periods: int
    steps: list[Step]
    made: Array
    """By item and period, with the later periods as they are planned."""
    stock: Array
    """Likewise. Negative is owed."""
    fields: Mapping[str, Any]
    """The problem's new values so far."""


MUST_ANSWER = ("surplus_pays", "revisits_pay", "remembers")
"""No default is safe for these: a wrong one would make proofs wrong."""


class Rule:
    """Methods that take a problem are called only if it uses the rule, except those that validate."""

    rank = 100
    """Rules take their turn by this, and then by name: in fields, in sheets' columns and in a model's rows."""

    def __init_subclass__(cls) -> None:
        def has(*names: str) -> bool:
            return any(name in vars(cls) for name in names)

        for name in ("features", *MUST_ANSWER):
            if not has(name):
                raise TypeError(f"The rule {cls.__name__} must set `{name}`. See models/rules/rule.py.")
        if cls.surplus_pays and not (
            has("wanted_stock") or (has("worth_holding") and has("worth_making", "surplus_per_run"))
        ):
            raise TypeError(f"The rule {cls.__name__} must say how much surplus pays, as by `wanted_stock`.")
        if cls.remembers and not has("rolled", "rolled_line"):
            raise TypeError(
                f"The rule {cls.__name__} must carry what it remembers, by `rolled` or `rolled_line`."
            )

    # Fields

    plant_fields: ClassVar[Mapping[str, Field]] = {}
    line_fields: ClassVar[Mapping[str, Field]] = {}
    features: tuple[str, ...]
    """The fields that switch it on. A method supports or refuses each by this name."""

    @property
    def name(self) -> str:
        """That of its file, and of its check."""
        return type(self).__module__.rpartition(".")[2]

    def features_in(self, problem: Plant) -> set[str]:
        own = {name for name in self.plant_fields if problem.has(name)}
        own |= {name for name in self.line_fields if any(line.has(name) for line in problem.lines)}
        return own.intersection(self.features)

    def validate(self, problem: Plant) -> None:
        """Raise an InputError if fields contradict each other. Each has been checked by itself."""

    def validate_line(self, line: Line, items: list[str], where: str) -> None:
        """The same for a line. `where` starts each message."""

    def refusal(self, problem: Plant) -> str | None:
        """Why no method can honour it together with the rest of this problem, whose plans can still be checked."""
        return None

    # Rows and cost

    always_built = False
    """Whether models have its components, empty, even where it is not used."""
    amount_variables: tuple[str, ...] = ()
    """Its variables that count units of the item that comes first in their index. Solvers get them scaled."""
    time_variables: tuple[str, ...] = ()
    """Its variables on a line's block that are times."""

    def add_line_variables(self, block: Block, line: Data) -> None:
        """Those that the shared rows of a line have in them."""

    def add_plant_rows(self, model: Block, data: Data, lines: list[Block]) -> Any:
        """Add what concerns `model.stock`, or several lines. Returns its cost, if any, which must not be negative.

        `lines` has a block for each line. With one line, that is mostly the model itself.
        """

    def add_line_rows(self, block: Block, line: Data) -> Any:
        """Likewise for one line, whose `made`, `on`, `carried`, `entries` and `changeover_time` exist.

        So do `changeovers`, but ask for each by its index, as in `line.arcs()`: `auto` makes them on demand.
        """

    # A way into stock or out of it. The models, the search and the bounds all take it from this.

    flow: ClassVar[Flow | None] = None

    def most_flow(self, problem: Plant, made: Array) -> Array:
        """By item and period, if the lines can have `made` so much. Infinity: all that can be in stock."""
        raise NotImplementedError

    def flow_cost(self, problem: Plant) -> Array:
        """By item, for each unit. It is infinite where there is no flow."""
        raise NotImplementedError

    # Any other rule that allows plans which the basic problem does not

    widens = False
    """Whether it does. Bounds and counts that assume the basic problem must then know it, or stand back."""

    def add_supply(self, model: Block, data: Data) -> Terms:
        """By item and period, what meets demand besides stock and production."""
        return Terms({})

    def add_extra_time(self, block: Block, line: Data) -> Terms:
        """By period, the time that a line takes beyond its capacity."""
        return Terms({})

    def extra_time(self, line: Line) -> Array | float:
        """The most of that."""
        return 0.0

    def early_time(self, line: Line) -> Array | float:
        """By period, how much of its first changeover may be done before it begins."""
        return 0.0

    # What an optimal plan may need, which sets the big Ms

    surplus_pays: bool
    """Whether it can be worth while, or needed, to make more than the demand. If so, the methods below say how much."""
    revisits_pay: bool
    """Whether it can be worth while to change to an item twice in a period, though setups are triangular."""

    def wanted_stock(self, problem: Plant) -> Array:
        """By item, a level of stock that it rewards or requires."""
        return np.zeros(problem.n_items)

    def worth_making(self, problem: Plant, amount: Array) -> Array:
        """By item and period, the most that is worth making, given the `amount` that is without this rule."""
        return amount + self.wanted_stock(problem)[:, None]

    def worth_holding(self, problem: Plant, stock: Array) -> Array:
        """The same for the stock at a period's end, which may be infinite."""
        return stock + self.wanted_stock(problem)[:, None]

    def surplus_per_run(self, line: Line) -> Array | float:
        """By item, how much each run may be forced to make beyond what is useful."""
        return 0.0

    def makes_revisits_pay(self, problem: Plant, line: Line) -> bool:
        return self.revisits_pay

    def stock_rates(self, problem: Plant, stock: Array) -> Array | float:
        """By item, what one unit more or less in all periods changes its cost by, at these net stock levels."""
        return 0.0

    # When there is no plan

    def loosenings(self, problem: Plant) -> dict[str, tuple[str, ...]]:
        """The ways to loosen it, by the name that the user hears: the fields to leave out."""
        return {name: (name,) for name in self.features_in(problem)}

    def ways_out(self, problem: Plant) -> Iterator[tuple[str, Plant]]:
        """What using it, or using it more, might mend: a sentence, and the problem that must have a plan for that.

        It is asked of every rule.
        """
        yield from ()

    def counting_proof(self, problem: Plant) -> str | None:
        """A reason that needs no solver why this rule leaves no plan."""
        return None

    # Rolling forward, which is also how frozen periods are taken off. Fields by period are cut without its help.

    remembers: bool
    """Whether past periods matter to it beyond stock and setups, as they do to a budget. If so, it rolls that."""

    def rolled(self, problem: Plant, past: Past) -> dict[str, Any]:
        """New values of its fields."""
        return {}

    def rolled_line(self, problem: Plant, line: Line, past: Past) -> dict[str, Any]:
        """The same for one line. The steps and the fields are its own."""
        return {}
