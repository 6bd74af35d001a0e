"""Whether an edited workbook says what the rolled problem does."""

from typing import Any

import numpy as np

from models.problems.capacitated import CapacitatedProblem
from models.problems.in_days import PER_PERIOD
from preprocessing.tolerance import NOISE

OF_WHOLE_WEEKS = ("limits", "overtime_limit", "overtime_cost")
"""Where weeks are cut into days, the workbook's own weekly values hold again."""


def differences(wanted: CapacitatedProblem, found: CapacitatedProblem, is_in_days: bool) -> list[str]:
    """The names of fields."""
    one, other = _fields(wanted), _fields(found)
    names = (key[0] for key in one | other if not _alike(one.get(key), other.get(key)))
    return [name for name in dict.fromkeys(names) if not (is_in_days and name in OF_WHOLE_WEEKS)]


def _fields(problem: CapacitatedProblem) -> dict[tuple[str, int], Any]:
    """By name and line. Costs per period are spelled out, since periods may be counted in another length."""
    plant = {name: getattr(problem, name) for name in ("items", "period_labels", *problem.declared())}
    lengths = plant.pop("period_lengths")
    plant |= {name: np.outer(plant[name], lengths) for name in PER_PERIOD if plant[name] is not None}
    lines = {(name, k): value for k, line in enumerate(problem.lines) for name, value in line}
    return {(name, -1): value for name, value in plant.items()} | lines


def _alike(one: Any, other: Any) -> bool:
    if isinstance(one, np.ndarray | float) and isinstance(other, np.ndarray | float):
        return np.shape(one) == np.shape(other) and bool(np.allclose(one, other, rtol=NOISE, atol=0))
    return not isinstance(one, np.ndarray) and not isinstance(other, np.ndarray) and bool(one == other)
