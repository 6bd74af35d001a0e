"""`auto`: the formulation that suits the kind of problem."""

from lotsizing.methods.mip import solve_formulation
from lotsizing.run import Run
from models.formulations import dlsp, fp


def solve(run: Run) -> None:
    solve_formulation(run, dlsp if run.problem.kind == "discrete" else fp)
