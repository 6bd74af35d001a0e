"""A formulation as a method: build its Pyomo model, and hand that to the solver."""

from typing import Any

from lotsizing.methods.mip import MipSearch
from lotsizing.methods.timed_build import built_in_time
from lotsizing.solvers.adapter import start_child
from lotsizing.solvers.from_pyomo import Translation
from lotsizing.solving.run import Run
from models.constraints.variable_sizes import natural_sizes
from models.fields.numbers import Array
from models.lots import Lot


def solve_formulation(run: Run, formulation: Any, **options: Any) -> None:
    start_child(run.settings.solver)
    model = built_in_time(lambda: formulation.build(run.problem, **options), run.stopped)
    translation = None if model is None else translate(run, model)
    if translation is not None:

        def decode(values: Array) -> list[Lot]:
            translation.load(values)
            return list(formulation.read_lots(model, run.problem))

        MipSearch(run, translation.program, lambda values: run.offer(decode(values))).settle(model)


def translate(run: Run, model: Any) -> Translation | None:
    """None if the solve is stopped first."""
    return built_in_time(lambda: Translation(model, natural_sizes(model, run.problem)), run.stopped)
