"""`auto` for batch problems: a plan from `gabsp`, and a proof from `sabsp`, wherever each applies."""

from lotsizing.methods import gabsp, sabsp
from lotsizing.methods.table import METHODS
from lotsizing.run import Run


def solve(run: Run) -> None:
    for name, module in (("gabsp", gabsp), ("sabsp", sabsp)):
        if METHODS[name].why_not(run.problem) is None and not run.stopped():
            module.solve(run)


def warm_up() -> None:
    gabsp.warm_up()
    sabsp.warm_up()
