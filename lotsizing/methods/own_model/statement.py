"""A user's model as a matrix, in which it is known whose each row and column is."""

from collections.abc import Collection
from copy import copy
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pyomo.core as pyo
from scipy import sparse

from lotsizing.methods.capacitated.added_rows import AddedRows, bounds_as_rows
from lotsizing.methods.capacitated.arc_builder import TAUGHT
from lotsizing.methods.capacitated.terms import NO_TERM, are, index_of, no_terms, terms_of
from lotsizing.methods.own_model.as_built import AsBuilt, Changes
from lotsizing.solvers.from_pyomo import Translation
from lotsizing.solvers.program import Program
from models.constraints.frame import line_blocks
from models.constraints.variable_sizes import natural_sizes
from models.fields.numbers import Array
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import Problem
from preprocessing.tolerance import cleared, fits

MOST_REWRITTEN = 2000
"""With more of our rows rewritten, they count as loosened without a look."""


class Statement:
    """`program` starts with the translation's rows and columns. A bound that the user has tightened is a row.

    The masks: `users` are the user's rows. `added` are those, and all others that `auto` was not taught.
    `private` are our columns that are no terms, such as flows.
    """

    def __init__(self, model: Any, problem: Problem, without: Collection[Any] = ()) -> None:
        built: AsBuilt = model.lotsizing_built
        self.translation = translation = Translation(model, natural_sizes(model, problem), without)
        self.is_whole = not without
        self.program, self._bounded = bounds_as_rows(
            translation.program, *translation.bounds_with(built.columns)
        )
        untaught = [note for note in model.rule_parts if note[0] not in TAUGHT]
        of_rules, ours = (
            {id(part) for _, parts, _ in untaught for part in parts},
            set(map(id, built.expressions)),
        )
        bounds = np.ones(len(self._bounded), dtype=bool)
        self.users = np.append([id(row.expr) not in ours for row in translation.constraints], bounds) > 0
        self.added = self.users | np.append(
            [id(row.parent_component()) in of_rules for row in translation.constraints], bounds
        )
        self.our_cost = translation.coefficients(built.cost, model)
        self._taught_cost = translation.coefficients(built.cost - sum(cost for *_, cost in untaught), model)
        shared = set(map(id, built.parts)) - of_rules
        self.terms = no_terms(len(translation.variables))
        if isinstance(problem, CapacitatedProblem):
            self.terms = terms_of(problem, model, line_blocks(model), translation, built.parts)
        self.private = (self.terms["kind"] == NO_TERM) & [
            id(own.parent_component()) in shared for own in translation.variables
        ]
        if are(self.terms, "backlog").any():
            self._keep_stock_honest(problem.demand.shape)  # type: ignore[union-attr]

    @property
    def extra_cost(self) -> Program:
        """The program, with only what its objective has beyond the problem's own cost."""
        cost, constant = self._taught_cost
        cost = np.pad(cost, (0, len(self.program.cost) - len(cost)))
        return replace(
            self.program, cost=cleared(self.program.cost - cost, cost), offset=self.program.offset - constant
        )

    def added_rows(self, with_private: bool) -> AddedRows:
        """Our private columns come with all our rows that say what they are. Or else all that has any is left out."""
        program, rows = self.extra_cost, self.added
        entries = abs(program.matrix)
        if with_private:
            while (
                more := rows | (entries @ (self.private & ((entries.T @ rows > 0) | (program.cost != 0))) > 0)
            ).sum() > rows.sum():
                rows = more
        else:
            rows, program = (
                rows & (entries @ self.private == 0),
                replace(program, cost=program.cost * ~self.private),
            )
        return AddedRows.among(program, self.terms, rows, rewarded=self.program.cost < 0)

    def loosened(self, changes: Changes) -> list[str]:
        """The names of our rows and variables that now allow more."""
        if len(changes.lost_rows) > MOST_REWRITTEN:
            rows = [row for row, _ in changes.lost_rows]
        else:
            rows = [row for row, expression in changes.lost_rows if not self._still_implies(row, expression)]
        return [
            *dict.fromkeys(
                getattr(part.parent_component(), "name", "a deleted row")
                for part in [*rows, *changes.widened]
            )
        ]

    def _still_implies(self, row: Any, expression: Any) -> bool:
        """Whether the row as it is now allows no more than with that expression, within the columns' bounds."""
        translation, earlier = self.translation, pyo.Constraint(expr=expression)
        if not translation.has_row(row):
            return False
        earlier.construct()
        lower, body, upper = earlier.to_bounded_expression(evaluate_bounds=True)
        program, r = translation.program, translation.rows([row])[0]
        weights, constant = translation.coefficients(body, row)
        difference = weights - program.matrix[r].toarray().ravel()
        least = replace(program, cost=difference, offset=constant).least_objective + program.row_lower[r]
        most = -replace(program, cost=-difference, offset=-constant).least_objective + program.row_upper[r]
        return bool((lower is None or fits(lower, least)) and (upper is None or fits(most, upper)))

    def name_of(self, row: int) -> str:
        """Of one of the user's rows."""
        constraints = self.translation.constraints
        if row < len(constraints):
            return str(constraints[row].name)
        variable = self.translation.variables[self._bounded[row - len(constraints)]]
        return f"the {'fixing of' if variable.fixed else 'bound on'} {variable.name}"

    def elastic(self, firm: Collection[str]) -> Self:
        """All that costs is to break the user's rows, by as little as can be. Those named in `firm` still hold."""
        elastic, program = copy(self), self.program
        rows = np.flatnonzero(self.users)
        rows = rows[[self.name_of(row) not in firm for row in rows.tolist()]]
        sizes = np.tile(AddedRows.among(program, self.terms, rows).row_sizes, 2)
        rows, signs = np.tile(rows, 2), np.repeat([1.0, -1.0], len(rows))
        needed = np.isfinite(np.where(signs > 0, program.row_lower[rows], program.row_upper[rows]))
        slacks = sparse.csr_matrix(
            (signs[needed], (rows[needed], np.arange(needed.sum()))), shape=(len(self.users), needed.sum())
        )
        elastic.program = replace(program, cost=0 * program.cost, offset=0.0)
        elastic._add_columns(1 / sizes[needed])
        elastic.program = elastic.program.with_matrix(sparse.hstack([program.matrix, slacks]))
        return elastic

    def _add_columns(self, cost: Array, **fields: Any) -> None:
        self.program = self.program.with_columns(cost, **fields)
        self.terms, self.private = (
            np.append(self.terms, no_terms(len(cost))),
            np.pad(self.private, (0, len(cost))),
        )

    def _keep_stock_honest(self, shape: tuple[int, ...]) -> None:
        """Where the user wants stock, the model would hold and owe an item at once. A binary makes it choose."""
        program, columns = self.program, np.full((3, *shape), -1)
        for table, kind in zip(columns, ("stock", "backlog", "shortfall"), strict=True):
            found = np.flatnonzero(are(self.terms, kind))
            table[index_of(self.terms[found], kind)] = found
        stock, owed, short = columns[:, (program.upper[columns[0]] > 0) & (program.upper[columns[1]] > 0)]
        rows = program.matrix[self.users].tocsc()
        floors, ceilings = (
            np.isfinite(side[self.users]) * 1.0 for side in (program.row_lower, program.row_upper)
        )
        both = rows[:, stock] + rows[:, owed]
        wanted = ((both > 0).T @ floors + (both < 0).T @ ceilings > 0) | (
            program.cost[stock] + program.cost[owed] < 0
        )
        wanted |= (short >= 0) & ((np.diff(rows.indptr) > 0) | (self.extra_cost.cost > 0))[short]
        if count := int(wanted.sum()):
            held, late, choice = stock[wanted], owed[wanted], len(program.cost) + np.arange(count)
            self._add_columns(np.zeros(count), upper=1.0, integer=True)
            weights = np.concatenate([np.ones(2 * count), program.upper[held], -program.upper[late]])
            places = np.tile(np.arange(2 * count), 2), np.concatenate([held, late, choice, choice])
            matrix = sparse.csr_matrix((weights, places), shape=(2 * count, len(self.program.cost)))
            self.program = self.program.with_rows(
                matrix, np.full(2 * count, -np.inf), np.pad(program.upper[held], (0, count))
            )
            self.users, self.added = (
                np.pad(self.users, (0, 2 * count)),
                np.append(self.added, np.ones(2 * count, dtype=bool)),
            )
