"""What a plan gives up and throws away, where it does not say: only what it must."""

from collections.abc import Collection

import numpy as np

from lotsizing.checking.allowances import facts_of
from lotsizing.checking.facts import PlanFacts
from lotsizing.checking.rules.shelf_life import still_good
from models.errors import InputError
from models.lots import LOSSES, Entry, Lots, losses_of
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import Problem
from models.problems.plan import PlanRecord, by_position, loss_kinds, number_losses
from preprocessing.tolerance import ALLOWANCE, SUM_DIGITS, significant


def entries_of(problem: Problem, record: PlanRecord) -> Lots:
    """Its lots and losses, by position."""
    entries = by_position(problem, record.lots)
    for kind in (kind for kind in LOSSES if getattr(record, kind)):
        if not isinstance(problem, CapacitatedProblem):
            raise InputError(f"{kind}: only plans of capacitated problems have this list. Leave it out.")
        entries += number_losses(problem, kind, getattr(record, kind))
    unsaid = [kind for kind in loss_kinds(problem) if getattr(record, kind) is None]
    return completed(problem, entries, unsaid) if isinstance(problem, CapacitatedProblem) else entries


def frozen_entries(problem: CapacitatedProblem) -> list[Entry]:
    """All the fixed lots, and the losses of the frozen periods."""
    lots = sorted(by_position(problem, problem.fixed_lots), key=lambda lot: lot.period)
    return completed(problem, lots, loss_kinds(problem), problem.frozen_periods)


def completed(
    problem: CapacitatedProblem, entries: list[Entry], kinds: Collection[str], until: int | None = None
) -> list[Entry]:
    """With the least further losses of these kinds that the lots call for."""
    if not kinds:
        return entries
    stated = {kind: table for kind in kinds if (table := getattr(problem, f"frozen_{kind}")) is not None}
    entries = entries + [loss for kind, table in stated.items() for loss in losses_of(kind, table)]
    plan = facts_of(problem, entries, until)
    is_open = np.arange(plan.periods) >= problem.frozen_periods
    may_lose, may_scrap = (
        np.isfinite(cost)[:, None] & (kind in kinds) & (is_open | (kind not in stated))
        for kind, cost in zip(LOSSES, (problem.lost_sale_cost, problem.scrap_cost), strict=True)
    )
    tables = _least_losses(plan, problem.demand[:, :until] * may_lose, may_scrap)
    found = (loss for kind, table in zip(LOSSES, tables, strict=True) for loss in losses_of(kind, table))
    return entries + [loss._replace(quantity=significant(loss.quantity, SUM_DIGITS)) for loss in found]


def _least_losses(
    plan: PlanFacts, losable: np.ndarray, may_scrap: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Orders that can be neither met nor owed are lost, the latest first. Stock is scrapped as it expires."""
    lost, scrapped = np.zeros((2, *losable.shape))
    good, shift, since = still_good(plan), np.zeros(len(lost)), np.zeros(len(lost), dtype=int)
    for t in range(plan.periods):
        net, trace = plan.net[:, t] + shift, ALLOWANCE * plan.passed[:, t]
        for i in np.flatnonzero((net < -trace) & ~plan.may_owe[:, t]):
            later = losable[i, since[i] : t + 1][::-1].cumsum()[::-1] - losable[i, since[i] : t + 1]
            lost[i, since[i] : t + 1] = (-net[i] - later).clip(0, losable[i, since[i] : t + 1])
            shift[i] += lost[i, since[i] : t + 1].sum()
        scrapped[:, t] = np.where(may_scrap[:, t] & (net > good[:, t] + trace), net - good[:, t], 0.0)
        shift -= scrapped[:, t]
        since[~plan.may_owe[:, t] | (net >= 0)] = t + 1
    return lost, scrapped
