"""Things that users do to a capacitated model, at random."""

import numpy as np
import pyomo.environ as pyo

from models.constraints.frame import line_blocks


class Editor:
    def __init__(self, model, problem, seed):
        self.model, self.problem, self.random = model, problem, np.random.default_rng([seed, 17])
        model.own = pyo.ConstraintList()
        model.extra = pyo.VarList()

    def edit(self, count):
        edits = [name for name in vars(Editor) if name.startswith("add_")]
        chosen = self.random.choice(edits, count).tolist()
        for name in chosen:
            blocks = line_blocks(self.model)
            getattr(self, name)(blocks[self.random.integers(len(blocks))])
        return chosen

    def any_of(self, owner, *names):
        variables = [variable for name in names for variable in getattr(owner, name, {}).values()]
        return variables[self.random.integers(len(variables))] if variables else self.new(0, 1)

    def new(self, lower, upper, domain=pyo.Reals):
        variable = self.model.extra.add()
        variable.domain, variable.bounds = domain, (lower, upper)
        return variable

    def number(self, low, high):
        return round(float(self.random.uniform(low, high)), 1)

    def add_stock_floor(self, block):
        self.model.own.add(
            self.any_of(self.model, "stock") + self.any_of(self.model, "stock") >= self.number(5, 50)
        )

    def add_bound(self, block):
        variable = (
            self.any_of(block, "made")
            if self.random.random() < 0.5
            else self.any_of(self.model, "stock", "backlog", "shortfall")
        )
        variable.setub(min(variable.ub, self.number(0, 20)))

    def add_fixing(self, block):
        variable = self.any_of(block, self.random.choice(["on", "carried", "entries", "changeovers"]))
        variable.fix(min(max(self.random.integers(2), variable.lb), variable.ub))

    def add_ratio(self, block):
        self.model.own.add(self.any_of(block, "made") >= 0.5 * self.any_of(block, "made") - self.number(0, 5))

    def add_setup_row(self, block):
        names = ("on", "carried", "entries", "changeovers")
        amount = sum(self.any_of(block, name) for name in self.random.choice(names, 3))
        self.model.own.add(amount <= 1 if self.random.random() < 0.7 else amount >= 2)

    def add_reward(self, block):
        variable = (
            self.any_of(self.model, "stock")
            if self.random.random() < 0.5
            else self.any_of(block, "made", "overtime")
        )
        self.model.total_cost -= self.number(0, 12) * variable

    def add_setup_price(self, block):
        name = self.random.choice(["on", "carried", "entries", "changeovers", "changeover_time"])
        self.model.total_cost += self.number(-40, 90) * self.any_of(block, name) + 3

    def add_shifts(self, block):
        for t in block.periods:
            shift, hours = self.new(0, 1, pyo.Binary), sum(block.made[i, t] for i in block.products)
            self.model.own.add(hours + block.changeover_time[t] <= self.number(10, 40) + 60 * shift)
            self.model.total_cost += self.number(10, 60) * shift

    def add_peak(self, block):
        peak = self.new(None, None)
        for t in block.periods:
            self.model.own.add(peak >= sum(block.made[i, t] for i in block.products))
        self.model.total_cost += self.number(1, 6) * peak

    def add_smoothing(self, block):
        up, down = self.new(0, None), self.new(0, None)
        self.model.own.add(self.any_of(block, "made") - self.any_of(self.model, "stock") - 4 == up - down)
        self.model.total_cost += self.number(1, 9) * (up + down)

    def add_pallets(self, block):
        self.model.own.add(self.any_of(block, "made") == 7 * self.new(0, None, pyo.Integers))

    def add_whole_units(self, block):
        self.any_of(block, "made").domain = pyo.NonNegativeIntegers

    def add_row_on_a_private_variable(self, block):
        names = [name for name in ("serves", "head", "tail", "flow") if len(getattr(block, name, ()))]
        self.model.own.add(self.any_of(block, *names[:1] if self.random.random() < 0.7 else names) <= 0)

    def add_tighter_capacity(self, block):
        row = block.capacity[int(self.random.integers(len(block.periods))) + 1]
        row.set_value(row.body + self.number(0, 9) * self.any_of(block, "on") <= row.upper)

    def add_other_objective(self, block):
        self.model.objective.expr = sum(block.changeover_time.values()) + 0.1 * sum(self.model.stock.values())


def broken_rows(model, tolerance=1e-5):
    """By Pyomo's own arithmetic, from the values that the variables were left at."""
    names = []
    for row in model.component_data_objects(pyo.Constraint, active=True):
        names += [row.name] * bool(row.slack() < -tolerance * (1 + abs(pyo.value(row.body))))
    for variable in model.component_data_objects(pyo.Var):
        value, (lower, upper) = variable.value, variable.bounds
        outside = (lower is not None and value < lower - tolerance) or (
            upper is not None and value > upper + tolerance
        )
        names += [variable.name] * bool(
            outside or (variable.is_integer() and abs(value - round(value)) > tolerance)
        )
    return names
