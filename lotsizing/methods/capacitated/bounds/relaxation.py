"""The LP of the arc model, grown by cuts and by the changeovers that price out.

Its bound is worked out from the duals over all changeovers, whether the LP has them or not. So it holds for
the whole problem at every round, however far the LP is from solved.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Self

import numpy as np
from scipy import sparse

from lotsizing.methods.capacitated.added_rows import AddedRows
from lotsizing.methods.capacitated.arc_builder import IN_FRACTIONS
from lotsizing.methods.capacitated.arc_program import ArcProgram
from lotsizing.methods.capacitated.bounds.covers import first_cuts
from lotsizing.methods.capacitated.bounds.crowding import sets_of
from lotsizing.methods.capacitated.bounds.cuts import PARTS, Cuts
from lotsizing.methods.capacitated.bounds.dual_bound import DualBound
from lotsizing.methods.capacitated.bounds.first_order import CHECK_EVERY, Factored, FirstOrderLP
from lotsizing.methods.capacitated.bounds.separation import Separator
from lotsizing.methods.capacitated.goal import Goal
from lotsizing.methods.capacitated.guide import Guide
from lotsizing.solvers.program import Program
from models.fields.numbers import Array
from models.problems.amounts import typical
from preprocessing.families import find_families
from preprocessing.tolerance import ALLOWANCE, LAST_DIGITS, SOLVER

RULES = tuple(rule for rule in IN_FRACTIONS if rule not in ("lot_limits", "batch_size"))
"""The rows of those would make the LP three times as large, and add little to its cuts."""
IDLE_ROUNDS = 3
"""A cut without a dual, or a changeover without flow, is dropped after this many rounds."""
NEAREST = 3
"""The cheapest ways in and out of each item that the LP starts with. More make each step slower."""
TRACE = 0.01
"""Less flow, or less slack in a cut, counts as none."""
ENTRIES_PER_ROUND, LEAST_VIOLATION, ENTRIES_PER_ROW = 50_000, 0.003, 10
"""Which cuts go in: more raise the bound in fewer rounds, and slow each. A row costs as much as that many entries."""
BALANCE_BY_SLOT, BALANCE_BY_CHANGEOVER = 2.0, 0.2
"""The first ratio of dual to primal steps, in these costs. The costs of lateness would put it a hundredfold off."""
LAGGING, CATCHING_UP = 0.005, 2.0
"""A solution this far under its bound still breaks rows, as on overloaded lines. The duals then get longer steps."""
DEAR_ARC = 0.15
"""An unused changeover is idle if its reduced cost is above this share of its cost."""


class Relaxation:
    """Columns are the model's, then `arcs`. Rows are the model's, then `cuts`."""

    def __init__(self, model: ArcProgram, added: AddedRows, guess: float) -> None:
        """`model` has no changeovers, flow or covers, as `of` builds it. `guess` is at the size of the optimum."""
        self.model, problem = model, model.problem
        self.problem = problem
        self.possible = (
            np.array([line.possible for line in problem.lines]) & ~model.unordered[:, :, None, None]
        )
        self.present = np.zeros_like(self.possible)
        self._base = base = self.model.program
        self._own_rows = base.matrix
        """The model's rows, over all columns."""
        self._times = np.array([np.where(line.allowed, line.setup_time, 0.0) for line in problem.lines])
        self._costs = np.array([line.setup_cost for line in problem.lines])[:, None]
        self._take_added_arcs(added)
        self._most_entries = np.append(base.upper, 0.0)[self.model.entries]
        self._size = np.asarray(base.sizes)
        self.arcs = np.zeros((0, 4), np.int64)
        self.cuts = Cuts.none(self.model)
        self._idle_arcs, self._idle_cuts = np.zeros(0, np.int64), np.zeros(0, np.int64)
        self._values, self._duals = base.lower.copy(), np.zeros(len(base.row_lower))
        self.bound = self.objective = -np.inf
        self.reduced_costs = self._latest = np.zeros(self.present.shape, np.float32)
        """A plan that uses a changeover costs at least `bound` plus that changeover's reduced cost."""
        costs = np.where(self.possible.any(axis=1), self._costs.mean(axis=1) + 1e-9 * self._times, np.inf)
        by_slot = guess / (model.made >= 0).sum()
        self._balance = max(BALANCE_BY_SLOT * by_slot, BALANCE_BY_CHANGEOVER * typical(costs.min(axis=1)))
        families = find_families(costs.min(axis=0))
        related = np.any([np.outer(members, members) for members in families], axis=0)
        self.add_arcs((_nearest(costs, NEAREST) | _nearest(np.where(related, np.inf, costs), 1))[:, None])
        self._add_cuts(first_cuts(self.model, families))
        self._sets = [sets_of(line) for line in problem.lines]

    @classmethod
    def of(cls, goal: Goal, stopped: Callable[[], bool], guess: float = 0.0) -> Self | None:
        """None if `stopped` comes first."""
        no_arcs = np.zeros((len(goal.problem.lines), 1, 1, 1), dtype=bool)
        model = goal.arc_program(no_arcs, stopped, flow=False, covers=False, idle=True, rules=RULES)
        return None if model is None else cls(model, goal.added, guess)

    def _take_added_arcs(self, added: AddedRows) -> None:
        """What the added rows and their cost make of single changeovers, which the model does not have yet."""
        columns, self._added_arcs = added.of("changeovers")
        before = len(self._base.row_lower) - added.matrix.shape[0]
        self._added_entries = sparse.vstack(
            [sparse.csr_matrix((before, len(columns))), added.matrix[:, columns]], "csc"
        )
        self.possible[self._added_arcs] &= added.bounds[1][columns] > 0
        if added.program.cost[columns].any():
            self._costs = self._costs + added.spread("changeovers", added.program.cost, self.possible.shape)

    @property
    def _arc_costs(self) -> Array:
        return np.broadcast_to(self._costs, self.possible.shape)[tuple(self.arcs.T)]

    @property
    def flow(self) -> Array:
        return self._values[len(self._base.cost) :]

    @property
    def cut_duals(self) -> Array:
        return self._duals[len(self._base.row_lower) :]

    @property
    def guide(self) -> Guide:
        values = np.append(self._values[: len(self._base.cost)], 0.0)
        return Guide(np.minimum(values[self.model.on], values[self.model.makes]), values[self.model.carried])

    def binding_cuts(self) -> Cuts:
        return self.cuts.only(self.cut_duals > 0)

    def as_mip(self, known: float) -> tuple[Program, Array, Array, Array]:
        """With every changeover that a plan under the cost `known` may have. Also values, duals and columns' periods.

        It allows more than the problem does: it lacks the rows that cuts stand for, and its changeovers may be
        fractions, which bounds as much in half the time. A period may be -1, unknown.
        """
        self.add_arcs(self.reduced_costs <= known + SOLVER * abs(known) - self.bound)
        base, (line, t, _, j) = self._no_dearer_than(known), self.arcs.T
        program = base.with_columns(self._arc_costs, upper=self._most_entries[line, j, t])
        cuts = self._rows_of(self.cuts)
        matrix = sparse.vstack([self._own_rows, cuts.direct + cuts.by_sums @ cuts.sums], "csr")
        matrix.sum_duplicates()
        lower, upper = self._row_sides()
        periods = np.full(len(base.cost) + 1, -1)
        for columns in map(self.model.table, (*PARTS, "changeover_time")):
            periods[columns] = (np.arange(-columns.shape[-1], 0) + self.problem.n_periods).clip(0)
        program = replace(program.with_matrix(matrix), row_lower=lower, row_upper=upper)
        return program, self._values, self._duals, np.append(periods[:-1], t)

    def solve(self, steps: int, stopped: Callable[[], bool], known: float = np.inf) -> float:
        """Take this many steps towards the LP's optimum. Returns the work done, in matrix entries.

        `known` is the cost of some plan.
        """
        base, (line, t, _, j) = self._base, self.arcs.T
        cost = np.append(base.cost, self._arc_costs)
        bounds = (
            np.append(base.lower, np.zeros(len(t))),
            np.append(base.upper, self._most_entries[line, j, t]),
        )
        rows, own = self._rows_of(self.cuts), self._own_rows
        no_sums = sparse.csr_matrix((own.shape[0], rows.sums.shape[0]))
        self._matrix = Factored(
            sparse.vstack([own, rows.direct], "csr"), sparse.vstack([no_sums, rows.by_sums], "csr"), rows.sums
        )
        columns = (*bounds, self._values, np.append(self._size, np.ones(len(t))))
        lp = FirstOrderLP(self._matrix, cost, columns, (*self._row_sides(), self._duals), self._balance)
        work = 0.0
        for _ in range(0, steps, CHECK_EVERY):
            lp.advance(1)
            work += lp.work_per_check
            if stopped():
                break
        self._values, self._duals, self._balance = lp.values, lp.duals, lp.balance
        slack = rows.times(self._values) - self.cuts.lower
        self._idle_cuts = np.where((self.cut_duals > 0) | (slack < TRACE), 0, self._idle_cuts + 1)
        self.objective = float(cost @ self._values + base.offset)
        bound, reduced_costs = self._dual_bound(known).best()
        dearest = np.abs(cost) @ np.where(cost == 0, 0.0, np.abs(bounds).max(axis=0)) + abs(base.offset)
        if bound > 2 * (dearest + abs(self._costs).max() * self._most_entries.sum()) + 1:
            bound = np.inf  # dearer than any plan could be, so there is none
        if bound > self.objective + LAGGING * abs(self.objective):
            self._balance *= CATCHING_UP
        if bound > self.bound:
            self.bound, self.reduced_costs = bound, reduced_costs
        return work

    def grow(self) -> None:
        """Add the cuts that the solution breaks and the arcs that would improve it."""
        separator = Separator(self.model, self._values, self.arcs, self.flow, TRACE)
        cuts = self._worth_adding(separator.cuts(self._sets))
        self._drop_idle()
        self.price()
        self._add_cuts(cuts)

    def price(self) -> None:
        """Add each item's best missing ways in and out, where they would improve the solution."""
        missing = np.where(self.present, np.inf, self._latest)
        best = (missing == missing.min(axis=2, keepdims=True)) | (
            missing == missing.min(axis=3, keepdims=True)
        )
        self.add_arcs(best & (missing < -1e-6 * abs(self._costs).max()))

    def _rows_of(self, cuts: Cuts) -> Factored:
        return cuts.factored(
            self.model, self.arcs, len(self._base.cost) + np.arange(len(self.arcs)), len(self._values)
        )

    def _worth_adding(self, cuts: Cuts) -> Cuts:
        """The cuts that are broken most for their length, up to a number of entries in all."""
        rows = self._rows_of(cuts)
        violation, entries = cuts.lower - rows.times(self._values), _lengths(rows)
        order = np.argsort(-violation / np.sqrt(entries + ENTRIES_PER_ROW), kind="stable")
        kept = np.zeros(len(cuts), dtype=bool)
        kept[order[entries[order].cumsum() <= ENTRIES_PER_ROUND]] = True
        return cuts.only(kept & (violation > LEAST_VIOLATION))

    def _add_cuts(self, cuts: Cuts) -> None:
        self.cuts += cuts
        self._duals, self._idle_cuts = _padded(self._duals, len(cuts)), _padded(self._idle_cuts, len(cuts))

    def add_arcs(self, wanted: Array) -> None:
        arcs = np.argwhere(wanted & self.possible & ~self.present)
        line, t, i, j = arcs.T
        model, count = self.model, len(arcs)
        rows = np.concatenate(
            [model.entry_rows[line, j, t], model.exit_rows[line, i, t], model.time_rows[line, t]]
        )
        entries = (
            np.append(np.ones(2 * count), self._times[line, i, j]),
            (rows, np.tile(np.arange(count), 3)),
        )
        own = sparse.csr_matrix(entries, shape=(len(self._base.row_lower), count))
        self._own_rows = sparse.hstack([self._own_rows, own + self._added_on(arcs)], format="csr")
        self.arcs = np.vstack([self.arcs, arcs])
        self._values, self._idle_arcs = _padded(self._values, count), _padded(self._idle_arcs, count)
        self.present[line, t, i, j] = True

    def _added_on(self, arcs: Array) -> Any:
        """The added rows' coefficients on these changeovers."""
        theirs, ours = (
            np.ravel_multi_index(own, self.possible.shape) for own in (self._added_arcs, tuple(arcs.T))
        )
        _, known, wanted = np.intersect1d(theirs, ours, assume_unique=True, return_indices=True)
        shape = (self._added_entries.shape[1], len(arcs))
        return self._added_entries @ sparse.csr_matrix((np.ones(len(known)), (known, wanted)), shape=shape)

    def _drop_idle(self) -> None:
        dear = self._latest[tuple(self.arcs.T)] > DEAR_ARC * abs(self._arc_costs)
        self._idle_arcs = np.where(dear & (self.flow == 0), self._idle_arcs + 1, 0)
        cuts, arcs = self._idle_cuts < IDLE_ROUNDS, self._idle_arcs < 2 * IDLE_ROUNDS
        rows = np.append(np.ones(len(self._base.row_lower), dtype=bool), cuts)
        columns = np.append(np.ones(len(self._base.cost), dtype=bool), arcs)
        self._own_rows, self._duals, self._values = (
            self._own_rows[:, columns],
            self._duals[rows],
            self._values[columns],
        )
        self.present[tuple(self.arcs[~arcs].T)] = False
        self.cuts, self._idle_cuts = self.cuts.only(cuts), self._idle_cuts[cuts]
        self.arcs, self._idle_arcs = self.arcs[arcs], self._idle_arcs[arcs]

    def _row_sides(self) -> tuple[Array, Array]:
        base = self._base
        return np.append(base.row_lower, self.cuts.lower), np.append(
            base.row_upper, np.full(len(self.cuts), np.inf)
        )

    def _no_dearer_than(self, known: float) -> Program:
        """The model with a bound on each column that has none, if its cost gives one. Rough duals need that."""
        base = self._base
        endless = np.isinf(base.upper) & (base.cost > 0)
        least = base.least_objective + min(0.0, self._costs.min()) * self._most_entries.sum()
        if not endless.any() or not np.isfinite(known - least):
            return base
        room = (known - least) * (1 + ALLOWANCE) / np.where(endless, base.cost, 1.0)
        return replace(base, upper=np.where(endless, base.lower + room, base.upper))

    def _dual_bound(self, known: float) -> DualBound:
        lower, upper = self._row_sides()
        duals = self._duals.clip(
            np.where(np.isfinite(upper), -np.inf, 0), np.where(np.isfinite(lower), np.inf, 0)
        )
        on_rows = float(duals @ np.where(duals > 0, lower, np.where(duals < 0, upper, 0.0)))
        on_arcs = self._paid_on_arcs(duals)
        self._latest = self._costs - on_arcs
        # Where a huge cost meets a huge limit, the last digit of a reduced cost is worth real money.
        on_columns = (columns := self._matrix.transposed).times(duals) + LAST_DIGITS * abs(columns).times(
            abs(duals)
        )
        return DualBound(
            self.model,
            self._no_dearer_than(known),
            self._costs,
            on_rows,
            on_columns[: len(self._base.cost)],
            on_arcs,
        )

    def _paid_on_arcs(self, duals: Array) -> Any:
        model = self.model
        entry, leave = (duals[rows].transpose(0, 2, 1) for rows in (model.entry_rows, model.exit_rows))
        paid = duals[model.time_rows][:, :, None, None] * self._times[:, None]
        paid += entry[:, :, None, :]
        paid += leave[:, :, :, None]
        self.cuts.add_paid(model, duals[len(self._base.row_lower) :], paid)
        paid[self._added_arcs] += self._added_entries.T @ duals[: len(self._base.row_lower)]
        paid[~self.possible] = -np.inf
        return paid


def _nearest(costs: Array, count: int) -> Array:
    """A mask of each item's cheapest ways in and out, per line."""
    ranks = [np.argsort(np.argsort(costs, axis=axis, kind="stable"), axis=axis) for axis in (1, 2)]
    return np.asarray(np.minimum(*ranks) < count)


def _padded(values: Array, count: int) -> Array:
    return np.append(values, np.zeros(count, values.dtype))


def _lengths(rows: Factored) -> Array:
    """Each row's entries, with its share of those of its sums."""
    has = rows.by_sums.astype(bool).astype(float)
    return np.asarray(
        rows.direct.getnnz(axis=1) + has @ (1 + rows.sums.getnnz(axis=1) / has.getnnz(axis=0).clip(1))
    )
