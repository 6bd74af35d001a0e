"""From rough duals to a proven bound.

Any duals give a bound, if each column is put at whichever of its bounds its reduced cost favours. But a small
error on a column with a wide range costs much. So the duals of the stock balance are chosen afresh, and all
duals are shrunk as far as that helps.
"""

import numpy as np

from lotsizing.methods.capacitated.arc_program import ArcProgram
from lotsizing.solvers.program import Program
from models.fields.numbers import Array
from preprocessing.tolerance import LAST_DIGITS

SHRINKS = (1.0, 0.9995, 0.998, 0.994, 0.985, 0.96, 0.9)


class DualBound:
    """The duals as what they pay: `on_rows` in all, `on_columns` of the model, and `on_arcs`.

    `program` is the model's, with the bounds to use.
    """

    def __init__(
        self,
        model: ArcProgram,
        program: Program,
        arc_costs: Array,
        on_rows: float,
        on_columns: Array,
        on_arcs: Array,
    ) -> None:
        self._model, self._program, self._arc_costs = model, program, arc_costs
        self._on_rows, self._on_columns, self._on_arcs = on_rows, on_columns, on_arcs

    def best(self) -> tuple[float, Array]:
        """The bound, and what a plan costs on top of it for each changeover that it uses."""
        best = self._at(SHRINKS[0])
        for shrink in SHRINKS[1:]:
            trial = self._at(shrink)
            if trial[0] <= best[0]:
                break
            best = trial
        return best

    def _at(self, shrink: float) -> tuple[float, Array]:
        model, program = self._model, self._program
        reduced = np.append(program.cost - shrink * self._on_columns, 0.0)
        arcs = self._arc_costs - shrink * self._on_arcs
        # An item's entries are its changeovers and start-ups, so they can bear the least of their reduced costs.
        started = np.where(model.startups >= 0, reduced[model.startups], np.inf).transpose(0, 2, 1)
        least = np.nan_to_num(np.minimum(arcs.min(axis=2), started), posinf=0.0)
        reduced[model.entries] += least.transpose(0, 2, 1)
        reduced[model.startups] -= least.transpose(0, 2, 1)
        reduced[-1] = 0.0
        arcs -= least[:, :, None, :]
        arcs += np.maximum(0.0, reduced[model.entries]).transpose(0, 2, 1)[:, :, None, :]
        bound = program.offset + shrink * self._on_rows - LAST_DIGITS * abs(self._on_rows)
        return bound + self._columns(reduced), arcs

    def _columns(self, reduced: Array) -> float:
        """The columns' part of the bound, with each item's balance rows priced anew where that gives more."""
        model, program = self._model, self._program
        lower, upper = np.append(program.lower, 0.0), np.append(program.upper, 0.0)

        def paid(columns: Array, cost: Array) -> Array:
            return cost * np.where(cost > 0, lower[columns], np.where(cost < 0, upper[columns], 0.0))

        change = self._new_prices(reduced, upper)
        step = change - np.column_stack([change[:, 1:], np.zeros(len(change))])
        changes = [(model.made, -change), (model.stock[None], step), (model.backlog[None], -step)]
        changes += [(model.table(flow.name)[None], -flow.sign * change) for flow in model.problem.flows]
        need = model.problem.demand - model.problem.receipts
        need[:, 0] -= model.problem.initial_stock
        gain = (need * change - LAST_DIGITS * abs(need * change)).sum(axis=1)
        for columns, more in changes:
            cost = reduced[columns]
            new, old = paid(columns, cost + more - LAST_DIGITS * abs(change)), paid(columns, cost)
            gain += (new - old - LAST_DIGITS * (abs(new) + abs(old))).sum(axis=(0, 2))
        return float(paid(np.arange(len(reduced)), reduced).sum() + np.maximum(gain, 0.0).sum())

    def _new_prices(self, reduced: Array, upper: Array) -> Array:
        """By item and period, the cheapest way to one more unit there, at the present reduced costs."""
        model = self._model
        made, held, late = (
            np.where(upper[part] > 0, reduced[part], np.inf)
            for part in (model.made, model.stock, model.backlog)
        )
        price = made.min(axis=0)
        price[:, -1] = np.minimum(price[:, -1], late[:, -1])
        for t in range(1, price.shape[1]):
            price[:, t] = np.minimum(price[:, t], price[:, t - 1] + held[:, t - 1])
        for t in range(price.shape[1] - 2, -1, -1):
            price[:, t] = np.minimum(price[:, t], price[:, t + 1] + late[:, t])
        return np.asarray(np.nan_to_num(price, posinf=0.0))
