"""From a Pyomo model to a matrix, and from a solution back to the model's variables."""

from array import array
from collections.abc import Iterable
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from lotsizing.solvers.program import Program
from models.errors import InputError
from models.numbers import Array

LINEAR_PARTS = (
    *(pyo.Block, pyo.Var, pyo.Constraint, pyo.Objective, pyo.Expression, pyo.Param, pyo.Suffix),
    *(pyo.Set, pyo.RangeSet, pyo.SetOf, pyo.BuildAction, pyo.BuildCheck),
)


class Translation:
    """A model's `program`, with the column of each variable and the row of each constraint."""

    def __init__(self, model: pyo.ConcreteModel) -> None:
        for kind in model.collect_ctypes(active=True) - set(LINEAR_PARTS):
            raise InputError(
                f"The model holds a {kind.__name__}. Write it as linear constraints, or transform it."
            )
        self.variables = list(model.component_data_objects(pyo.Var))
        self._column = {id(variable): column for column, variable in enumerate(self.variables)}
        constraints = list(model.component_data_objects(pyo.Constraint, active=True))
        self._row = {id(constraint): row for row, constraint in enumerate(constraints)}
        bounds = [(v.value, v.value) if v.fixed else v.bounds for v in self.variables]
        self.program = Program(
            *self._objective(model),
            *_sides(bounds),
            np.array([not variable.is_continuous() for variable in self.variables], dtype=bool),
            *self._rows(constraints),
        )

    def columns(self, variables: Iterable[Any]) -> Array:
        return np.array([self._column[id(variable)] for variable in variables], dtype=np.int64)

    def rows(self, constraints: Iterable[Any]) -> Array:
        return np.array([self._row[id(constraint)] for constraint in constraints], dtype=np.int64)

    def load(self, values: Array) -> None:
        for variable, value in zip(self.variables, values.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)

    def _linear(self, expression: Any, owner: Any) -> tuple[list[int], Any, float]:
        form = generate_standard_repn(expression, quadratic=False)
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
        columns, coefficients, constant = self._linear(objectives[0].expr, objectives[0])
        sign = 1.0 if objectives[0].is_minimizing() else -1.0
        cost = np.zeros(len(self.variables))
        cost[columns] = coefficients
        return sign * cost, sign * float(constant)

    def _rows(self, constraints: list[Any]) -> tuple[Array, Array, Array, Array, Array]:
        starts, columns, values, constants, sides = array("q", [0]), array("i"), array("d"), [], []
        for constraint in constraints:
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
            used, coefficients, constant = self._linear(body, constraint)
            columns.extend(used)
            values.extend(coefficients)
            starts.append(len(columns))
            constants.append(constant)
            sides.append((lower, upper))
        row_lower, row_upper = (side - np.array(constants, dtype=float) for side in _sides(sides))
        return np.array(starts), np.array(columns), np.array(values), row_lower, row_upper


def _sides(pairs: list[tuple[Any, Any]]) -> tuple[Array, Array]:
    lower, upper = np.array(pairs, dtype=float).reshape(-1, 2).T
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)
