"""Why a method cannot take a problem whose fields it supports. Each function returns the reason, or None."""

from typing import Any

from preprocessing.triangle import find_shortcut, split_setup_cost

MAX_SEQUENCE_ITEMS = 10
MAX_MODEL_TERMS = 6_000_000
"""A Pyomo model takes about 350 bytes per term while it is built, so this is about 2 GB."""


def too_large(terms: float) -> str | None:
    if terms <= MAX_MODEL_TERMS:
        return None
    return f"its model would have about {terms:,.0f} terms, and the limit for memory is {MAX_MODEL_TERMS:,}"


def for_efficient_sequences(problem: Any, terms_per_sequence: float) -> str | None:
    """Kovács et al.'s assumptions (i) and (ii), and a size at which all sequences can be listed."""
    size, line = problem.n_items, problem.lines[0]
    if size > MAX_SEQUENCE_ITEMS:
        return f"it lists all efficient sequences, so it takes at most {MAX_SEQUENCE_ITEMS} items, not {size}"
    if shortcut := find_shortcut(line.setup_time):
        source, via, target = (repr(problem.items[i]) for i in shortcut)
        return f"setup_time breaks the triangle inequality: {source} to {target} is quicker through {via}"
    if split_setup_cost(line.setup_cost, line.setup_time) is None:
        return "setup_cost is not of the form q[to] + r × setup_time"
    return too_large(size * (size + 1) * 2**size / 4 * terms_per_sequence * problem.n_periods)


def for_item_related(problem: Any, tighten: bool = True) -> str | None:
    # Tightening leaves about one row in twelve.
    return for_efficient_sequences(problem, 3 * problem.n_items / (12 if tighten else 1))


def for_sequence_related(problem: Any) -> str | None:
    return for_efficient_sequences(problem, problem.n_items / 2 + 4)


def for_fp(problem: Any) -> str | None:
    return too_large(problem.n_items * problem.n_periods * (5 * problem.n_items**2 + 4 * problem.n_periods))


def for_arc(problem: Any) -> str | None:
    return too_large(
        sum(15 * line.allowed.sum() + 80 * line.runs.sum() for line in problem.lines) * problem.n_periods
    )


def dp_table_bytes(problem: Any) -> float:
    """What the dynamic program needs whatever its width: two sets of costs to go, and the prices."""
    periods, size = problem.n_periods + 1, problem.n_items
    states = size * (1 + min(problem.setup_time.max(), periods)) + min(problem.startup_time.max(), periods)
    positions = min(problem.demand.sum(dtype=float), periods) + size
    return float(8 * periods * (2 * (3 * states + 2 * positions) + 16 * size) + 100 * size**2)


def for_dp(problem: Any, memory_gb: float = 2.0) -> str | None:
    needed = dp_table_bytes(problem) / 1e9
    if needed <= 0.7 * memory_gb:
        return None
    return f"its tables would take {needed:.2g} GB of {memory_gb:g}. Give the method 'dp' a memory_gb of {1.5 * needed + 0.5:.1f}"


def for_auto(problem: Any) -> str | None:
    return for_dp(problem) if problem.kind == "discrete" else None


def for_dlsp(problem: Any) -> str | None:
    return too_large(
        problem.n_items * problem.n_periods * (4 * problem.n_items + 30 * min(problem.n_items, 40))
    )
