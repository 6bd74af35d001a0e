"""The entry to `auto`. It starts the builder first, so that Pyomo loads there while numba loads here."""

from lotsizing.methods.capacitated.arc_builder import BUILDER, has_side_rows
from lotsizing.solving.run import Run
from models.problems.capacitated import CapacitatedProblem


def solve(run: Run) -> None:
    from lotsizing.methods.capacitated.auto import schedule
    from lotsizing.methods.capacitated.goal import Goal

    BUILDER.start()
    if goal := Goal.of(run):
        schedule.solve(run, goal)


def warm_up() -> None:
    BUILDER.start()
    from lotsizing.methods.capacitated.auto import schedule  # noqa: F401, so that it loads before the clock starts
    from lotsizing.methods.capacitated.bounds import first_order, reach
    from lotsizing.methods.capacitated.lagrangian import ascent
    from lotsizing.methods.capacitated.search import annealer

    for part in (annealer, ascent, first_order, reach):
        part.warm_up()


def warm_up_for(problem: CapacitatedProblem, of_a_model: bool) -> None:
    """The search with side rows is compiled only once it is needed."""
    from lotsizing.methods.capacitated.search import annealer

    if of_a_model or has_side_rows(problem):
        annealer.warm_up(side_rows=True)
