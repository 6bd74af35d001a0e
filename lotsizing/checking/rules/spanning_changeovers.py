"""Changeovers that run over a period's end."""

from lotsizing.checking.facts import PlanFacts


def allow(plan: PlanFacts) -> None:
    """A period does not count the part of its first changeover that idle time before it has taken."""
    for own in (own for own in plan.lines if own.line.changeovers_span_periods):
        capacity, last = own.line.capacity, -1
        for before, lot, time in zip(own.setups, own.lots, own.setup_times, strict=True):
            if lot.period > last and before is not None:
                idle = own.line.idle_before if last < 0 else max(0.0, capacity[last] - own.used[last])
                own.used[lot.period] -= min(time, idle + capacity[last + 1 : lot.period].sum())
            last = lot.period


def check(plan: PlanFacts) -> None:
    """It only allows."""
