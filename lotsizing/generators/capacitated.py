"""Random capacitated problems."""

import numpy as np

from models.capacitated import CapacitatedProblem
from preprocessing.triangle import shortest_paths


def kovacs(
    items: int,
    periods: int,
    rate: float = 200,
    utilisation: float = 0.6,
    seed: int = 0,
    zero_switch: bool = False,
    backlog: bool = False,
) -> CapacitatedProblem:
    """Kovács et al., section 6.1. `rate` is r, the setup cost per unit of setup time.

    Rounded distances can break the triangle inequality, so they are closed under shortest paths.
    """
    random = np.random.default_rng([seed, items, periods, round(rate), round(100 * utilisation)])
    demand = random.integers(0, 101, (items, periods))
    points = random.uniform(0, 10, (items, 3))
    setup_time = shortest_paths(np.round(np.linalg.norm(points[:, None] - points, axis=2)))
    return CapacitatedProblem(
        demand=demand,
        capacity=demand.sum(axis=0) / utilisation,
        holding_cost=random.integers(2, 11, items),
        setup_time=setup_time,
        setup_cost=(random.integers(100, 501, items) + rate * setup_time) * (1 - np.eye(items)),
        initial_setup="p1",
        zero_switch=zero_switch,
        backlog_cost=random.integers(50, 201, items) if backlog else None,
    )
