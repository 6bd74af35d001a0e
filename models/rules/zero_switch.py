"""The zero-switch rule: only the carried item may be set up while it is in stock (Kovács et al., 13)."""

from typing import Any

from models.fields.field import Flag
from models.rules.rule import Block, Data, Plant, Rule


class ZeroSwitch(Rule):
    rank = 40
    plant_fields = {
        "zero_switch": Flag(help="From period 2, only the carried item may be set up while it has stock.")
    }
    features = ("zero_switch",)
    surplus_pays = revisits_pay = remembers = False

    def add_plant_rows(self, model: Block, data: Data, lines: list[Block]) -> None:
        """Z is the most that can be in stock. The paper's total demand is too small when opening stock exceeds it."""
        (line,) = lines

        @line.Constraint(line.products, list(line.periods)[1:])
        def zero_switch(m: Block, i: str, t: int) -> Any:
            stock = model.stock[i, t - 1]
            return stock <= stock.ub * (1 - m.on[i, t] + m.carried[i, t - 1])

    def refusal(self, problem: Plant) -> str | None:
        clash = sorted(problem.features & {"lines", "frozen_periods"})
        return f"zero_switch does not go with {clash[0]}; leave zero_switch out" if clash else None
