"""From a Pyomo model to a matrix, and from a solution back to the model's variables."""

import math
from array import array
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, Self

import numpy as np
import pyomo.core as pyo
from pyomo.repn import generate_standard_repn

from lotsizing.solvers.program import Program
from models.constraints.clock import look_at_clock
from models.errors import InputError
from models.fields.numbers import Array
from preprocessing.tolerance import same

LINEAR_PARTS = (
    *(pyo.Block, pyo.Var, pyo.Constraint, pyo.Objective, pyo.Expression, pyo.Param, pyo.Suffix),
    *(pyo.Set, pyo.RangeSet, pyo.SetOf, pyo.BuildAction, pyo.BuildCheck),
)


class Columns(NamedTuple):
    """Variables as they stand at one moment."""

    variables: list[Any]
    lower: Array
    upper: Array
    integer: Array

    @classmethod
    def of(cls, variables: list[Any]) -> Self:
        integer = np.array([_is_whole(variable) for variable in variables], dtype=bool)
        return cls(variables, *_sides([_bounds(variable) for variable in variables]), integer)

    @classmethod
    def of_model(cls, model: pyo.ConcreteModel, without: Iterable[Any] = ()) -> Self:
        return cls.of(_members(model, pyo.Var, without))


@contextmanager
def fixings_as_bounds(variables: Iterable[Any]) -> Iterator[None]:
    fixed = [(variable, variable.lower, variable.upper) for variable in variables if variable.fixed]
    try:
        for variable, *_ in fixed:
            variable.fixed, variable.bounds = False, (variable.value, variable.value)
        yield
    finally:
        for variable, lower, upper in fixed:
            variable.fixed, variable.bounds = True, (lower, upper)


def rows_of(model: pyo.ConcreteModel, without: Iterable[Any] = ()) -> list[Any]:
    """The active constraints."""
    return [row for row in _members(model, pyo.Constraint, without, active=True) if row.active]


def _members(
    model: pyo.ConcreteModel, kind: Any, without: Iterable[Any], active: bool | None = None
) -> list[Any]:
    left_out = set(map(id, without))
    parts = (part for part in model.component_objects(kind, active=active) if id(part) not in left_out)
    return list({id(member): member for part in parts for member in part.values()}.values())


class Translation:
    """A model's `program`, with the column of each variable and the row of each constraint.

    The program is minimised: `sense` is -1 if the model maximises. `sizes` gives variables' usual values.
    The components in `without` are left out.
    """

    def __init__(
        self, model: pyo.ConcreteModel, sizes: Iterable[tuple[Any, float]] = (), without: Collection[Any] = ()
    ) -> None:
        for kind in model.collect_ctypes(active=True) - set(LINEAR_PARTS):
            raise InputError(
                f"The model holds a {kind.__name__}. Write it as linear constraints, or transform it."
            )
        self.variables, *bounds = Columns.of_model(model, without)
        self._column = {id(variable): column for column, variable in enumerate(self.variables)}
        self.constraints = constraints = rows_of(model, without)
        self._row = {id(constraint): row for row, constraint in enumerate(constraints)}
        usual = np.ones(len(self.variables))
        for variable, size in sizes:
            usual[self._column[id(variable)]] = size
        self.sense = 1.0
        lower, upper, integer = bounds
        self.program = Program(
            *self._objective(model), lower, upper, integer, *self._rows(constraints), usual
        )

    def find(self, variables: Iterable[Any]) -> Array:
        """As `columns`, with -1 for a variable that has none."""
        return np.array([self._column.get(id(variable), -1) for variable in variables], dtype=np.int64)

    def bounds_with(self, earlier: Columns) -> tuple[Array, Array]:
        """The program's, but for the variables of `earlier` those that they had then."""
        lower, upper, columns = (
            self.program.lower.copy(),
            self.program.upper.copy(),
            self.find(earlier.variables),
        )
        found = columns >= 0
        lower[columns[found]], upper[columns[found]] = earlier.lower[found], earlier.upper[found]
        return lower, upper

    def columns(self, variables: Iterable[Any]) -> Array:
        return np.array([self._column[id(variable)] for variable in variables], dtype=np.int64)

    def variables_of(self, block: Any) -> dict[str, tuple[list[Any], Array]]:
        """The block's own variables by name: their indices, and their columns."""
        return {
            variable.local_name: (list(variable), self.columns(variable.values()))
            for variable in block.component_objects(pyo.Var, descend_into=False)
        }

    def has_row(self, constraint: Any) -> bool:
        return id(constraint) in self._row

    def rows(self, constraints: Iterable[Any]) -> Array:
        return np.array([self._row[id(constraint)] for constraint in constraints], dtype=np.int64)

    def coefficients(self, expression: Any, owner: Any) -> tuple[Array, float]:
        """One for each column, and the constant. An error names the `owner`."""
        columns, coefficients, constant = self._linear(expression, owner)
        dense = np.zeros(len(self.variables))
        dense[columns] = coefficients
        return dense, float(constant)

    def minimises(self, cost: Array, constant: float) -> bool:
        """Whether the objective is this, with nothing added."""
        return bool(
            self.sense > 0 and same(cost, self.program.cost).all() and same(constant, self.program.offset)
        )

    def load(self, values: Array) -> None:
        """Values beyond the model's variables are left out. Adding 0 takes the sign off a solver's -0."""
        for variable, value in zip(self.variables, (values + 0.0).tolist(), strict=False):
            variable.set_value(value, skip_validation=True)

    def _linear(self, expression: Any, owner: Any) -> tuple[list[int], Any, float]:
        try:
            form = generate_standard_repn(expression, quadratic=False)
        except (ValueError, ArithmeticError) as error:
            raise _without_value(owner, error) from None
        if not form.is_linear():
            raise InputError(f"{owner.name} is not linear. Write it with linear terms only.")
        try:
            return (
                [self._column[id(variable)] for variable in form.linear_vars],
                form.linear_coefs,
                form.constant,
            )
        except KeyError:
            raise InputError(
                f"{owner.name} uses a variable of another model. Use this model's own."
            ) from None

    def _objective(self, model: pyo.ConcreteModel) -> tuple[Array, float]:
        objectives = list(model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) != 1:
            raise InputError(f"The model has {len(objectives)} active objectives. Leave exactly one active.")
        cost, constant = self.coefficients(objectives[0].expr, objectives[0])
        self.sense = 1.0 if objectives[0].is_minimizing() else -1.0
        if not np.isfinite(np.append(cost, constant)).all():
            raise _not_a_number(objectives[0])
        return self.sense * cost, self.sense * constant

    def _rows(self, constraints: list[Any]) -> tuple[Array, Array, Array, Array, Array]:
        starts, columns, values, constants, sides = array("q", [0]), array("i"), array("d"), [], []
        for constraint in constraints:
            look_at_clock()
            try:
                lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
            except (ValueError, ArithmeticError) as error:
                raise _without_value(constraint, error) from None
            if lower != lower or upper != upper:
                raise _not_a_number(constraint)
            used, coefficients, constant = self._linear(body, constraint)
            columns.extend(used)
            values.extend(coefficients)
            starts.append(len(columns))
            constants.append(constant)
            sides.append((lower, upper))
        wrong = np.searchsorted(starts, np.flatnonzero(~np.isfinite(values)), side="right") - 1
        for row in (*wrong, *np.flatnonzero(~np.isfinite(constants))):
            raise _not_a_number(constraints[row])
        row_lower, row_upper = (side - np.array(constants, dtype=float) for side in _sides(sides))
        return np.array(starts), np.array(columns), np.array(values), row_lower, row_upper


def _bounds(variable: Any) -> tuple[Any, Any]:
    try:
        lower, upper = (variable.value, variable.value) if variable.fixed else variable.bounds
    except ValueError as error:
        raise _without_value(variable, error) from None
    if variable.fixed and (lower is None or not math.isfinite(lower)):
        raise InputError(f"{variable.name} is fixed at {lower}. Fix it at a number, or unfix it.")
    if lower != lower or upper != upper:
        raise _not_a_number(variable)
    return lower, upper


def _is_whole(variable: Any) -> bool:
    if variable.is_continuous():
        return False
    if not variable.is_integer() and not variable.fixed:
        raise InputError(
            f"{variable.name} has a domain that is neither a range nor all whole numbers in one. "
            "Write it with whole variables: for steps of 25, as 25 times one."
        )
    return bool(variable.is_integer())


def _not_a_number(owner: Any) -> InputError:
    return InputError(f"{owner.name} holds NaN or an infinite number. Look for a gap in the data behind it.")


def _without_value(owner: Any, error: Exception) -> InputError:
    said = " ".join(str(error).split())
    return InputError(
        f"{owner.name} holds NaN, or something without a value. Give it one. Pyomo says: {said}"
    )


def _sides(pairs: list[tuple[Any, Any]]) -> tuple[Array, Array]:
    lower, upper = np.array(pairs, dtype=float).reshape(-1, 2).T
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)
