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


STOCK_RULES = (
    "lost_sale_cost",
    "scrap_cost",
    "shelf_life",
    "receipts",
    "min_stock",
    "max_stock",
    "by period",
)
MACHINE_RULES = ("batch_size", "cold_starts", "changeovers_span_periods", "by target")


def real_plant(seed, size=None, chance=0.3, base=PLANT_RULES):
    """A problem under the older rules, with some of those for stock, machines and components on top."""
    random = np.random.default_rng([seed, 15])
    used = {
        rule for rule in (*STOCK_RULES, *MACHINE_RULES, "components", "limits") if random.random() < chance
    }
    older = [rule for rule in base if random.random() < 0.6]
    problem = capacitated(seed, older, size or (int(random.integers(1, 4)), int(random.integers(2, 5))))
    fields, (n, periods), digits = problem.to_dict(), problem.demand.shape, seed % 2
    fields |= _stock_rules(random, used, n, periods, digits)
    for line in fields.get("lines", [fields]):
        line |= _machine_rules(random, used, line, n, periods, digits)
    if "backlog_cost" in fields:
        fields["backlog_cost"] = [None if random.random() < 0.2 else cost for cost in fields["backlog_cost"]]
    if "components" in used and n > 1:
        _add_components(random, fields, n)
    problem = lotsizing.from_dict(fields)
    return problem.replace(limits=limits(problem, seed, 1)) if "limits" in used else problem


def _stock_rules(random, used, n, periods, digits):
    def some(low, high, shape=(), digits=digits):
        return [
            np.round(random.uniform(low, high, shape), digits).tolist() if random.random() < 0.75 else None
            for _ in range(n)
        ]

    shape = (periods,) if "by period" in used else ()
    fields = {
        "lost_sale_cost": some(0, 15),
        "scrap_cost": some(0, 4),
        "shelf_life": some(0, 3, digits=0),
        "receipts": (
            np.round(random.uniform(0, 25, (n, periods)), digits) * (random.random((n, periods)) < 0.35)
        ),
        "min_stock": [own and np.clip(own, 0, None).tolist() for own in some(-5, 10, shape)],
        "max_stock": some(10, 35, shape),
    }
    safety = {"safety_stock": some(0, 15, shape), "safety_cost": random.integers(0, 20, n)}
    return {name: value for name, value in fields.items() if name in used} | (safety if shape else {})


def _machine_rules(random, used, line, n, periods, digits):
    fields = {}
    if "by target" in used:
        fields |= {"setup_time": random.integers(0, 9, n), "setup_cost": int(random.integers(0, 90))}
    if "batch_size" in used:
        fields["batch_size"] = random.choice([0, 2, 6, 3.5 if digits else 7], n)
    if "cold_starts" in used:
        fields["cold_starts"] = (np.flatnonzero(random.random(periods) < 0.5) + 1).tolist()
        fields |= {"startup_time": random.integers(0, 12, n), "startup_cost": random.integers(0, 120, n)}
    if "changeovers_span_periods" in used:
        longer = np.nan_to_num(
            np.array(fields.get("setup_time", line["setup_time"]), dtype=float), nan=np.inf
        )
        fields |= {"changeovers_span_periods": True, "setup_time": longer * random.choice([1, 4, 7])}
    return fields


def _add_components(random, fields, n):
    order = random.permutation(n).tolist()
    pairs = [(a, b) for k, a in enumerate(order) for b in order[k + 1 :] if random.random() < 0.6]
    fields["components"] = [
        {
            "item": f"p{a + 1}",
            "component": f"p{b + 1}",
            "quantity": random.choice([0.2, 0.5, 1]),
            "lead_time": int(random.choice([0, 0, 1, 2])),
        }
        for a, b in pairs
    ]
    fields.setdefault("initial_stock", [0] * n)
    for _, b in pairs:
        fields["initial_stock"][b] = int(random.integers(0, 40))
        fields.get("backlog_cost", [0] * n)[b] = None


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
