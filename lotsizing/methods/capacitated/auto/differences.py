"""The parts in which two plans differ, each of which can be taken from one into the other by itself."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from models.fields.numbers import Array
from models.lots import Lot
from models.problems.amounts import item_units
from models.problems.capacitated import CapacitatedProblem
from models.rules.components import drawn_for, uses
from preprocessing.tolerance import SLIVER


def differences(problem: CapacitatedProblem, one: list[Lot], other: list[Lot]) -> list[Array]:
    """Masks by [line, period]. Outside a part, and where it begins and ends, both have the same stock and setups."""
    (made, orders), (their_made, their_orders) = _tables(problem, one), _tables(problem, other)
    more, trace = made - their_made, SLIVER * item_units(problem)[:, None]
    cells = np.arange(more[:, 0].size).reshape(-1, problem.n_periods)
    stocks = cells.size + np.arange(more[0].size).reshape(more[0].shape)
    line, item, period = np.nonzero(abs(more) > trace)
    held = abs((more.sum(axis=0) - drawn_for(problem, more.sum(axis=0))).cumsum(axis=1)[:, :-1]) > trace
    pairs = list(zip(orders, their_orders, strict=True))
    reordered = np.reshape([ours != theirs for ours, theirs in pairs], cells.shape)
    carried = np.reshape([ours[-1:] != theirs[-1:] for ours, theirs in pairs], cells.shape)[:, :-1]
    links = [(cells[line, period], stocks[item, period]), (stocks[:, :-1][held], stocks[:, 1:][held])]
    links.append((cells[:, :-1][carried], cells[:, 1:][carried]))
    for use in uses(problem):
        drawn = period[item == use.parent]
        links.append((stocks[use.parent, drawn], stocks[use.component, (drawn - use.lead).clip(0)]))
    tails, heads = map(np.concatenate, zip(*links, strict=True))
    graph = sparse.csr_matrix((np.ones(len(tails)), (tails, heads)), shape=(stocks.max() + 1,) * 2)
    parts = connected_components(graph, directed=False)[1][cells]
    return [parts == part for part in np.unique(np.append(parts[reordered], parts[line, period]))]


def _tables(problem: CapacitatedProblem, lots: list[Lot]) -> tuple[Array, list[list[int]]]:
    """What is made, by [line, item, period]; and each cell's items in order."""
    made = np.zeros((len(problem.lines), *problem.demand.shape))
    orders: list[list[int]] = [[] for _ in range(made[:, 0].size)]
    for lot in lots:
        made[lot.line, lot.item, lot.period] += lot.quantity
        orders[lot.line * problem.n_periods + lot.period].append(lot.item)
    return made, orders
