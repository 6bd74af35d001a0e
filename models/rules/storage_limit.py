"""A store that all items share."""

from typing import Any

import numpy as np

from models.fields.numbers import Numbers
from models.fields.units import AMOUNT
from models.rules.rule import Block, Data, Plant, Rule
from models.rules.scrap import may_leave
from models.wording import listing
from preprocessing.tolerance import ALLOWANCE, BEYOND_DOUBT, excess, fits


class StorageLimit(Rule):
    rank = 20
    plant_fields = {
        "storage_limit": Numbers(
            unit=AMOUNT, limit="upper", help="The most units on hand at a period's end, all items together."
        )
    }
    features = ("storage_limit",)
    surplus_pays = revisits_pay = remembers = False

    def add_plant_rows(self, model: Block, data: Data, lines: list[Block]) -> None:
        @model.Constraint(model.periods)
        def storage_limit(m: Block, t: int) -> Any:
            return sum(m.stock[i, t] for i in m.products) <= data.storage_limit

    def counting_proof(self, problem: Plant) -> str | None:
        left = excess(problem.initial_stock + problem.receipts[:, 0], problem.demand[:, 0]) * ~may_leave(
            problem
        )
        surely = np.maximum(0.0, left - ALLOWANCE * problem.demand[:, 0]).sum()
        if fits(surely, problem.storage_limit, BEYOND_DOUBT):
            return None
        names = listing(problem.items[i] for i in np.argsort(-left, kind="stable") if left[i])
        return (
            f"At the end of period {problem.label(0)}, {left.sum():.6g} units of opening stock are left ({names}), "
            f"but the storage_limit is {problem.storage_limit:.6g}."
        )
