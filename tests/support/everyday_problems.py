"""Small seeded problems with data as people have it: decimals, exact covers, exactly full periods."""

from itertools import pairwise

import numpy as np

import lotsizing
from tests.support import random_problems

AMOUNTS = ("demand", "initial_stock", "safety_stock", "min_lot", "max_lot", "lot_multiple")
PER_AMOUNT = ("holding_cost", "backlog_cost", "safety_cost", "unit_cost", "unit_time")
TIMES = ("capacity", "setup_time", "overtime_limit", "unit_time")
COSTS = (
    "holding_cost",
    "backlog_cost",
    "safety_cost",
    "unit_cost",
    "setup_cost",
    "startup_cost",
    "overtime_cost",
)
BY_ITEM = {*AMOUNTS, *PER_AMOUNT, "items", "startup_time", "startup_cost"}
MATRICES = ("setup_time", "setup_cost")


def typed(values):
    """As a person would type the result of a sum: 3.3, and not 3.3000000000000003."""
    return np.round(values, 8)


def lines_of(fields):
    return fields.get("lines", [fields])


def capacitated(seed, released=True):
    """Without `released`, it has only the rules and the size that the slot model takes."""
    random = np.random.default_rng([seed, 1])
    rules = [(), random_problems.ONE_LINE_RULES, random_problems.PLANT_RULES, random_problems.PLANT_RULES][
        seed % 4
    ]
    size = (4, 4) if released and seed % 7 == 6 else None
    if size:  # whole multiples in full periods are then a puzzle that can take a solver minutes
        rules = [rule for rule in rules if rule != "lot_multiple"]
    fields = random_problems.capacitated(seed, rules, size).to_dict()
    demand = np.array(fields["demand"], dtype=float)
    fields["demand"] = demand = typed(demand + (demand > 0) * random.integers(0, 10, demand.shape) / 10)
    n, periods = demand.shape
    fields["holding_cost"] = typed(np.array(fields["holding_cost"]) * random.choice([1, 0.1, 0.33]))
    if random.random() < 0.5:
        covered = [typed(row[: random.integers(0, periods + 1)].sum()) for row in demand]
        fields["initial_stock"] = typed(
            covered + np.array(fields.get("safety_stock", 0)) * random.integers(0, 2)
        )
    for line in lines_of(fields):
        _decimal_line(random, line, n)
        if random.random() < 0.4:
            _fill_exactly(random, fields, line)
    if released:
        _release(random, fields)
    return lotsizing.from_dict(fields)


def _decimal_line(random, line, n):
    runs = [time is not None for time in line.get("unit_time", [1] * n)]
    line["unit_time"] = [random.choice([0.1, 0.3, 0.7, 1, 1.1, 0]) if can else None for can in runs]
    factor = random.choice([0.1, 0.7, 1])
    line["setup_time"] = [[time and typed(time * factor) for time in row] for row in line["setup_time"]]
    line["setup_cost"] = typed(np.array(line["setup_cost"]) * random.choice([0, 0.1, 1, 1]))
    if random.random() < 0.25 and not any(None in row for row in line["setup_time"]):
        line["setup_time"] = typed(random_problems.triangular(np.array(line["setup_time"], dtype=float)))
        line["setup_cost"] = typed(line["setup_time"] * 3.3)
    if "lot_multiple" in line:
        line["lot_multiple"] = typed(np.array(line["lot_multiple"]) * random.choice([0.1, 0.3, 1]))


def _fill_exactly(random, fields, line):
    """The capacity that making each period's demand in some order takes, and not a moment more."""
    setup, capacity = fields["items"].index(line.get("initial_setup") or "p1"), []
    for column in fields["demand"].T:
        wanted = [
            i for i in random.permutation(len(column)) if column[i] and line["unit_time"][i] is not None
        ]
        order = [setup, *sorted(wanted, key=lambda i: i != setup)]
        setups = sum(line["setup_time"][i][j] or 0 for i, j in pairwise(order))
        capacity.append(typed(setups + sum(line["unit_time"][i] * column[i] for i in wanted)))
        setup = order[-1]
    line["capacity"] = capacity


def _release(random, fields):
    line, (n, periods) = lines_of(fields)[0], fields["demand"].shape
    if random.random() < 0.2:
        i, t = random.integers(0, n), random.integers(0, periods)
        lot = {"period": int(t) + 1, "item": f"p{i + 1}", "quantity": float(fields["demand"][i, t])}
        fields["fixed_lots"] = [lot | ({"line": line["name"]} if "lines" in fields else {})]
    if line.get("initial_setup") and random.random() < 0.4:
        first = fields["items"].index(line["initial_setup"])
        line["run_owed"] = typed(line.get("min_lot", [0] * n)[first] * random.choice([0, 0.3, 1]))
        line["run_made"] = typed(line.get("lot_multiple", [0] * n)[first] * random.choice([1, 1.5, 2]))


def discrete(seed):
    random, problem = np.random.default_rng([seed, 2]), random_problems.discrete(seed)
    apart = random.choice([1, 1, 1e9], problem.n_items)
    changes = {
        "holding_cost": problem.holding_cost * 0.1 * apart,
        "setup_cost": typed(problem.setup_cost * 0.33),
    }
    return problem.replace(
        **changes, startup_cost=problem.startup_cost * 1.1 if problem.loses_setup else None
    )


def batch(seed):
    """Deadlines that a random order meets exactly, some of them shared, on a clock that may start late."""
    random = np.random.default_rng([seed, 3])
    count = int(random.integers(1, 6))
    family, duration = random.integers(0, 2, count), random.integers(1, 30, count) / 10
    setup_time, startup_time = random_problems.matrix(random, 2, 9) / 10, random.integers(0, 9, 2) / 10
    steps = np.append(startup_time[family[0]], setup_time[family[:-1], family[1:]]) + duration
    ends = np.cumsum(steps + random.choice([0, 0, 0, 2.2], count)) + random.choice([0, 0, 0, 46_000.1, 1.8e9])
    deadline = [ends[min(k + random.choice([0, 0, 1, 4]), count - 1)] for k in range(count)]
    rows = zip(
        family.tolist(), duration, np.round(deadline, 1), random.integers(0, 30, count) / 10, strict=True
    )
    return lotsizing.BatchProblem(
        families=["0", "1"],
        jobs=[{"family": str(own), "duration": a, "deadline": b, "weight": c} for own, a, b, c in rows],
        setup_time=setup_time,
        setup_cost=random_problems.matrix(random, 2, 30) / 10,
        startup_time=startup_time,
        startup_cost=random.integers(0, 99, 2) / 10,
    )


def each_part(problem, change):
    """The problem after `change(name, value)` on each of its fields, and on each of its lines'."""

    def changed(fields):
        return {
            name: [changed(line) for line in value] if name == "lines" else change(name, value)
            for name, value in fields.items()
        }

    return changed(problem.to_dict())


def in_units(problem, amounts, time, money):
    """The same problem, with each item counted in a unit of its own."""

    def change(name, value):
        if name == "fixed_lots":
            return [
                lot | {"quantity": lot["quantity"] * amounts[problem.items.index(lot["item"])]}
                for lot in value
            ]
        if name not in (*AMOUNTS, *PER_AMOUNT, *TIMES, *COSTS, "storage_limit"):
            return value
        values = np.nan_to_num(np.array(value, dtype=float), nan=np.inf)
        values = (
            (values.T * amounts).T if name in AMOUNTS else values / amounts if name in PER_AMOUNT else values
        )
        values = values * (time if name in TIMES else 1 / time if name == "overtime_cost" else 1)
        return (values * (money if name in COSTS else amounts[0] if name == "storage_limit" else 1)).tolist()

    fields = each_part(problem, change)
    for line, old in zip(lines_of(fields), getattr(problem, "lines", ()), strict=False):
        line["unit_time"] = old.unit_time * time / amounts
        if old.initial_setup:
            unit = amounts[problem.items.index(old.initial_setup)]
            line |= {"run_made": old.run_made * unit, "run_owed": old.run_owed * unit}
    return lotsizing.from_dict(fields)


def reordered(problem, order):
    """The same problem, with its items renamed and in another order."""

    def change(name, value):
        if name in MATRICES:
            return [[value[i][j] for j in order] for i in order]
        if name == "fixed_lots":
            return [lot | {"item": f"new {lot['item']}"} for lot in value]
        if name in BY_ITEM:
            return [f"new {value[i]}" if name == "items" else value[i] for i in order]
        return f"new {value}" if name == "initial_setup" else value

    return lotsizing.from_dict(each_part(problem, change))


def with_unused_item(problem, stock):
    """An item whose opening stock covers its orders, that is free to hold, and too dear to change to or from."""
    demand = typed(np.linspace(0.1, 1.1, problem.n_periods)) * stock if stock else [0] * problem.n_periods
    extra = {"items": "unused", "demand": list(demand), "max_lot": None, "unit_time": 1}

    def change(name, value):
        if name in MATRICES:
            far = 1e4 if name == "setup_cost" else 200
            return [*([*row, far] for row in value), [far] * len(value) + [0]]
        return [*value, extra.get(name, 0)] if name in BY_ITEM else value

    fields = each_part(problem, change)
    if stock:
        fields["initial_stock"] = [*problem.initial_stock, float(f"{sum(demand):.12g}")]
    return lotsizing.from_dict(fields)


def looser(problem, random):
    """One rule eased or dropped, or one cost lowered."""
    ways = {
        "capacity": lambda value: typed(np.array(value) + random.integers(0, 9, len(value)) / 10),
        "overtime_limit": lambda value: np.array(value) * 1.1,
        "storage_limit": lambda value: value + 0.1,
        "setup_time": lambda value: [[time and time * 0.7 for time in row] for row in value],
        "setup_cost": lambda value: np.array(value) * 0.9,
        "holding_cost": lambda value: np.array(value) * 0.9,
        "safety_stock": lambda value: np.array(value) * 0.7,
        **dict.fromkeys(
            ("max_lot", "lot_multiple", "zero_switch", "fixed_lots", "run_owed"), lambda value: None
        ),
    }
    fields = problem.to_dict()
    chosen = random.choice(sorted(set(ways) & {*fields, *lines_of(fields)[0]}))
    return lotsizing.from_dict(
        each_part(problem, lambda name, value: ways[name](value) if name == chosen else value)
    )
