"""`auto` for batch problems: a plan from `gabsp`, and a proof from `sabsp`, wherever each applies."""

from lotsizing.methods import refusals
from lotsizing.methods.batch import gabsp, sabsp
from lotsizing.solving.run import Run


def solve(run: Run) -> None:
    if refusals.for_gabsp(run.problem) is None:
        gabsp.solve(run)
    if not run.problem.features and refusals.for_sabsp(run.problem) is None and not run.stopped():
        sabsp.solve(run)


def warm_up() -> None:
    gabsp.warm_up()
    sabsp.warm_up()
