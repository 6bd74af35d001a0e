"""Two plans side by side, for one problem or for two scenarios."""

import numpy as np
import pandas as pd

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.reporting import words
from lotsizing.reporting.attention import lateness
from lotsizing.reporting.tables import costs, without_noise
from models.errors import InputError
from models.problems.kinds import Problem
from models.wording import amount, listing
from preprocessing.tolerance import NOISE, cleared


def compare(old: CheckedPlan, new: CheckedPlan) -> pd.DataFrame:
    columns = {}
    for name, plan in (("old", old), ("new", new)):
        if plan.cost is None:
            raise InputError(f"The {name} plan has no lots: its status is {plan.status!r}.")
        columns[name] = costs(plan).set_index("cause").cost
    causes = pd.Index([*dict.fromkeys([*old.costs, *new.costs]), "total"], name="cause")
    table = pd.DataFrame({name: own.reindex(causes, fill_value=0.0) for name, own in columns.items()})
    return table.assign(saving=without_noise(cleared(table.old - table.new, table.old, NOISE)))


def in_words(old: CheckedPlan, new: CheckedPlan) -> str:
    """The costs by cause, what the problems differ in, and what is late in each."""
    parts = [compare(old, new).rename_axis(None).to_string(float_format=amount)]
    if new.problem is not old.problem:
        fields = _differences(old.problem, new.problem)
        parts.append(
            f"The problems differ in: {listing(fields)}." if fields else "The problems are the same."
        )
    late = {name: lateness(plan) for name, plan in (("old", old), ("new", new))}
    if new.problem is not old.problem or any(late.values()):
        for name, findings in late.items():
            lines = words.findings_in_words(findings) or ["Nothing is late."]
            parts.append("\n  ".join([f"In the {name} plan:", *lines]))
    return "\n\n".join(parts)


def _differences(old: Problem, new: Problem) -> list[str]:
    """The names of fields. Those of a line have its name."""

    def fields(problem: Problem) -> dict[str, object]:
        own = problem.given()
        lines = own.pop("lines", ())
        return own | {f"{name} of {line['name']}": value for line in lines for name, value in line.items()}

    before, after = fields(old), fields(new)
    return [
        name for name in before | after if name != "name" and not np.all(before.get(name) == after.get(name))
    ]
