"""Two plans side by side."""

import pandas as pd

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.reporting.tables import costs, without_noise
from models.errors import InputError
from preprocessing.tolerance import NOISE, cleared


def compare(old: CheckedPlan, new: CheckedPlan) -> pd.DataFrame:
    columns = {}
    for name, plan in (("old", old), ("new", new)):
        if plan.cost is None:
            raise InputError(f"The {name} plan has no lots: its status is {plan.status!r}.")
        columns[name] = costs(plan).set_index("cause").cost
    saving = cleared(columns["old"] - columns["new"], columns["old"], NOISE)
    return pd.DataFrame(columns).assign(saving=without_noise(saving))
