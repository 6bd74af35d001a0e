"""Pinned lots: a line makes exactly that amount of an item in a period. The order within the period stays free."""

from collections import defaultdict
from collections.abc import Iterable

from lotsizing.reporting.naming import line_title, period_title
from models.lots import Lot
from models.problems.capacitated import CapacitatedProblem
from models.problems.plan import by_name
from models.rules.fixed_lots import released


def with_pins(problem: CapacitatedProblem, lots: Iterable[Lot]) -> CapacitatedProblem:
    """Fixed lots keep each amount from falling, so one limit on the sum of a line and period keeps all from rising."""
    amounts: dict[tuple[int, int], dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for lot in lots:
        if lot.period >= problem.frozen_periods:
            amounts[lot.line, lot.period][lot.item] += lot.quantity
    least, taken = released(problem), {limit.name for limit in problem.limits}
    further, limits = list[Lot](), []
    for (k, t), own in amounts.items():
        further += [Lot(t, i, amount - least[k, i, t], k) for i, amount in own.items()]
        line = problem.lines[k].name
        name = ", ".join(filter(None, ("pinned lots", line_title(line), period_title(problem, t))))
        while name in taken:
            name += "'"
        taken.add(name)
        where = {"items": [problem.items[i] for i in own], "lines": line and [line], "periods": [t + 1]}
        limits.append({"name": name, "of": "made", "at_most": sum(own.values()), **where})
    if not limits:
        return problem
    named = by_name(problem, [lot for lot in further if lot.quantity > 0])["lots"]
    fixed = [lot.to_dict() for lot in (*problem.fixed_lots, *named)]
    return problem.replace(fixed_lots=fixed, limits=[*problem.limits, *limits])
