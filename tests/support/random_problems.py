"""Small seeded problems that mix the rules at random."""

import numpy as np

import lotsizing

ONE_LINE_RULES = ("initial_stock", "backlog_cost", "zero_switch", "unit_cost", "min_lot", "max_lot")
PLANT_RULES = (
    *ONE_LINE_RULES,
    *(
        "lines",
        "final_backlog",
        "owed",
        "safety_stock",
        "storage_limit",
        "lot_multiple",
        "overtime",
        "forbidden",
        "shutdown",
    ),
)


def matrix(random, size, high):
    return random.integers(0, high + 1, (size, size)) * (1 - np.eye(size, dtype=int))


def triangular(matrix):
    for via in range(len(matrix)):
        matrix = np.minimum(matrix, matrix[:, via, None] + matrix[via])
    return matrix


def capacitated(seed, rules=ONE_LINE_RULES, size=None):
    random = np.random.default_rng(seed)
    used = {rule for rule in rules if random.random() < 0.4}
    n, periods = int(random.integers(1, 4)), int(random.integers(1, 4))
    n, periods = size or (n, periods)
    fields = {
        "demand": random.integers(0, 30, (n, periods)) * (random.random((n, periods)) < 0.7),
        "holding_cost": random.integers(0, 5, n),
    }
    if used & {"initial_stock", "owed"}:
        fields["initial_stock"] = random.integers(-10 if "owed" in used else 0, 30, n)
    if used & {"backlog_cost", "final_backlog"}:
        fields |= {"backlog_cost": random.integers(0, 15, n), "final_backlog": "final_backlog" in used}
    if "safety_stock" in used:
        fields |= {"safety_stock": random.integers(0, 15, n), "safety_cost": random.integers(0, 20, n)}
    if "storage_limit" in used:
        fields["storage_limit"] = int(random.integers(10, 50))
    if "lines" in used:
        fields["lines"] = [{"name": name, **_line(random, n, periods, used, 0.7)} for name in "AB"]
    else:
        fields |= {**_line(random, n, periods, used, 1.0), "zero_switch": "zero_switch" in used}
    return lotsizing.CapacitatedProblem(**fields)


def _line(random, n, periods, used, size):
    first = int(random.integers(0, n))
    line = {
        "capacity": np.round(random.integers(15, 45, periods) * n * size),
        "unit_time": random.choice([0.5, 1, 1.5], n).tolist(),
        "setup_time": matrix(random, n, 9).tolist(),
        "setup_cost": matrix(random, n, 120),
        "initial_setup": f"p{first + 1}" if random.random() < 0.6 else None,
    }
    optional = {"unit_cost": (0, 4), "min_lot": (0, 20), "max_lot": (20, 40)}
    line |= {field: random.integers(*span, n) for field, span in optional.items() if field in used}
    if "lot_multiple" in used:
        line["lot_multiple"] = random.choice([0, 4, 7], n)
    if "overtime" in used:
        line |= {
            "overtime_limit": random.integers(0, 25, periods),
            "overtime_cost": int(random.integers(0, 6)),
        }
    if "shutdown" in used:
        line["capacity"][random.integers(0, periods)] = 0
    if "forbidden" in used and n > 1:
        i, j = random.choice(n, 2, replace=False)
        line["setup_time"][i][j] = None
    if "lines" in used and n > 1 and random.random() < 0.5:
        line["unit_time"][(first + 1) % n] = None
    return line


USUAL_LEVELS = {
    "made": 18,
    "stock": 12,
    "hours": 18,
    "changeovers": 0.7,
    "changeover_hours": 4,
    "running": 0.8,
}


def limits(problem, seed, count=2, kinds=tuple(USUAL_LEVELS), hard=False):
    """Limits of every shape, at levels that often bind. `seed` also says if their numbers have decimals."""
    random, drawn = np.random.default_rng([seed, 13]), []

    def some(names):
        return random.permutation(names)[: random.integers(1, len(names) + 1)].tolist()

    for number in range(count):
        of = str(random.choice(kinds))
        items, periods = some(problem.items), some(range(1, problem.n_periods + 1))
        limit = {
            "name": f"limit {number}",
            "of": of,
            "items": items,
            "periods": periods,
            "total": random.random() < 0.3,
        }
        if random.random() < 0.4:
            limit["items"] = {item: float(random.choice([0.5, 1, 2, 0.3 * (seed % 2)])) for item in items}
        if problem.has_named_lines and of != "stock" and random.random() < 0.5:
            limit["lines"] = some([line.name for line in problem.lines])
        usual = USUAL_LEVELS[of] * len(items) * (len(periods) if limit["total"] else 1)
        shape = () if limit["total"] or random.random() < 0.6 else len(periods)
        floor = of in ("made", "stock", "hours") and random.random() < 0.5
        levels = np.round(usual * random.uniform(0.3, 1.0 if floor else 1.4, shape), seed % 2).tolist()
        limit["at_least" if floor else "at_most"] = levels
        if floor and random.random() < 0.3:
            limit["at_most"] = (np.array(levels) + random.choice([0, 5])).tolist()
        drawn.append(limit | ({} if hard or random.random() < 0.6 else {"cost": int(random.integers(0, 40))}))
    return drawn


def with_limits(seed, rules=PLANT_RULES, size=None, **options):
    problem = capacitated(seed, rules, size)
    return problem.replace(limits=limits(problem, seed, **options))


def discrete(seed, most_items=3, most_periods=9):
    random = np.random.default_rng(seed)
    n, periods = int(random.integers(1, most_items + 1)), int(random.integers(1, most_periods + 1))
    demand = np.zeros((n, periods), dtype=int)
    for _ in range(int(random.integers(0, periods * 0.7 + 2))):
        demand[random.integers(0, n), max(random.integers(0, periods, 3))] += 1
    fields = {
        "demand": demand,
        "holding_cost": random.integers(0, 9, n) / random.choice([1, 4]),
        "setup_cost": matrix(random, n, 60),
        "setup_time": matrix(random, n, int(random.integers(0, 3))),
        "initial_setup": f"p{random.integers(1, n + 1)}" if random.random() < 0.5 else None,
    }
    if random.random() < 0.5:
        fields |= {
            "idle": "loses_setup",
            "startup_time": random.integers(0, 3, n),
            "startup_cost": random.integers(0, 60, n),
        }
    return lotsizing.DiscreteProblem(**fields)
