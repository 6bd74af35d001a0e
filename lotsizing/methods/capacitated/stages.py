"""A plant's last stage by itself, and the others for its lots. Rows that tie them slow the search a hundredfold.

Items and lines keep their numbers. Both are likenesses, which give starts and bound nothing.
"""

import numpy as np
from scipy import sparse

from lotsizing.methods.capacitated.added_rows import AddedRows
from lotsizing.methods.capacitated.terms import KINDS, TIMES, are, no_terms
from models.fields.numbers import Array, by_period
from models.lots import Lot
from models.problems.amounts import item_units, unreplenished
from models.problems.capacitated import CapacitatedProblem
from models.problems.requirements import requirements
from models.rules.components import drawn_for, is_component
from models.rules.lot_limits import run_multiple, run_sizes
from preprocessing.tolerance import count_of

UNLUCKY = 0.6
"""The rests of several batches come to half of each, and up to two standard deviations."""
OF_STOCK = ("demand", "receipts", "initial_stock", "expiring_stock", "safety_stock")


def last_stage(problem: CapacitatedProblem, added: AddedRows) -> tuple[CapacitatedProblem, AddedRows]:
    """Of the others it keeps only the bought materials: what has been made so far may not hold more than has come."""
    is_last = ~is_component(problem)
    alone = problem.with_lines(
        lambda line: {
            name: getattr(line, name) * (is_last & line.runs) for name in ("lot_multiple", "batch_size")
        },
        components=[],
        **_stock_of(problem, is_last),
    )
    is_earlier = _terms_of(added, ~is_last)
    kept = AddedRows.among(added.program, added.terms, np.flatnonzero(abs(added.matrix) @ is_earlier == 0))
    weights, most = _material_rows(problem, is_last)
    line, item, period = np.nonzero([weights.any(axis=0) & own.runs[:, None] for own in problem.lines])
    terms = no_terms(len(line))
    terms["kind"], terms["line"], terms["item"], terms["period"] = KINDS.index("made"), line, item, period
    rows = sparse.hstack(
        [sparse.csr_matrix((len(most), len(kept.terms))), sparse.csr_matrix(weights[:, item, period])]
    )
    program = kept.program.with_columns(np.zeros(len(terms)), sizes=item_units(problem)[item])
    return alone, AddedRows(
        program.with_rows(rows, np.full(len(most), -np.inf), most), np.append(kept.terms, terms)
    )


def have_own_lines(problem: CapacitatedProblem) -> bool:
    """Whether some line makes components, and none makes both those and the last stage."""
    is_earlier = is_component(problem)
    lines = [line for line in problem.lines if line.runs[is_earlier].any()]
    return bool(lines) and not any(line.runs[~is_earlier].any() for line in lines)


def earlier_stages(
    problem: CapacitatedProblem, added: AddedRows, lots: list[Lot]
) -> tuple[CapacitatedProblem, AddedRows]:
    """What these lots of the last stage draw is their demand."""
    is_earlier, made = is_component(problem), np.zeros(problem.demand.shape)
    for lot in lots:
        made[lot.item, lot.period] += lot.quantity
    fields = _stock_of(problem, is_earlier)
    fields["demand"] += drawn_for(problem, made)
    entries = [own for own in problem.components if is_earlier[problem.items.index(own.item)]]
    program, is_last = added.program, _terms_of(added, ~is_earlier)
    rows = np.flatnonzero(abs(added.matrix) @ _terms_of(added, is_earlier))
    program = program.with_matrix(added.matrix @ sparse.diags(1.0 * ~is_last))
    return problem.replace(components=entries, **fields), AddedRows.among(program, added.terms, rows)


def _stock_of(problem: CapacitatedProblem, items: Array) -> dict[str, Array]:
    """The fields by which all other items need nothing."""
    return {name: (getattr(problem, name).T * items).T for name in OF_STOCK if problem.has(name)}


def _terms_of(added: AddedRows, items: Array) -> Array:
    return np.asarray(~added.own & ~are(added.terms, *TIMES) & items[added.terms["item"]])


def _material_rows(problem: CapacitatedProblem, is_last: Array) -> tuple[Array, Array]:
    """Weights by [row, item, period], and the most. Each material has one before each time that more comes."""
    needs, periods = requirements(problem), np.arange(problem.n_periods)
    runs = np.array([line.runs for line in problem.lines])
    lots = np.max(
        [np.maximum(run_multiple(line), run_sizes(line)[0]) * line.runs for line in problem.lines], axis=0
    )
    spare = unreplenished(problem) - by_period(problem.min_stock, problem.n_periods)
    rows, limits = [np.zeros((0, *problem.demand.shape))], [np.zeros(0)]
    for material in np.flatnonzero(~is_last & ~runs.any(axis=0)).tolist():
        weights, come, batches = np.zeros((len(periods), *problem.demand.shape)), np.zeros(len(periods)), []
        for (item, lag), amount in needs.contents[material].items():
            if is_last[item]:
                weights[:, item] += amount * (periods <= periods[:, None] + lag)
            else:
                come += amount * spare[item, (periods + lag).clip(max=periods[-1])]
                batches.append(amount * lots[item])
        slack = come - (weights * needs.due).sum(axis=(1, 2))
        most = (come - _rests(batches, spare[material], slack)).clip(0)
        binds = np.append(np.diff(come) > 0, True)
        rows.append(weights[binds])
        limits.append(most[binds])
    return np.concatenate(rows), np.concatenate(limits)


def _rests(batches: list[float], material: Array, slack: Array) -> Array:
    """By period, what of a material cannot reach the last stage, since the others take it in these batches."""
    if np.count_nonzero(batches) == 1:
        return np.asarray(material - max(batches) * np.floor(count_of(material, max(batches))))
    rests = min(sum(batches), sum(batches) / 2 + UNLUCKY * float(np.linalg.norm(batches)))
    return np.where(slack >= 0, np.minimum(rests, slack / 2), rests)
