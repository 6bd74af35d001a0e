"""Writes the tables of fields into formats.md, from their declarations. `make docs` runs this."""

import re
from collections.abc import Mapping
from pathlib import Path

from models.fields.field import Field, Flag, PeriodSet
from models.fields.numbers import Numbers
from models.problems.batch import JOB_NUMBERS, BatchProblem
from models.problems.capacitated import CapacitatedProblem
from models.problems.discrete import DiscreteProblem
from models.problems.line import Line

PAGE = Path(__file__).with_name("formats.md")
TABLES = {
    "capacitated": CapacitatedProblem.declared(),
    "line": Line.declared(),
    "discrete": DiscreteProblem.declared(),
    "batch": BatchProblem.declared(),
    "job": JOB_NUMBERS,
}


def with_tables(page: str) -> str:
    """Each table stands after a comment that names it."""
    return re.sub(
        r"(<!-- fields: (\w+) -->\n)(?:\|.*\n)*", lambda found: found[1] + _table(TABLES[found[2]]), page
    )


def _table(fields: Mapping[str, Field]) -> str:
    rows = [("Field", "Size", "Unit", "Meaning", "If absent")]
    for name, field in fields.items():
        size = "×".join("T" if axis == "period" else "N" for axis in field.axes)
        single = "1" if isinstance(field, Numbers) else ""
        size += " or N×T" * getattr(field, "by_period_too", False)
        size = "periods" if isinstance(field, PeriodSet) else size
        rows.append(
            (
                f"`{name}`" + "²" * (field.version > 1),
                size or single,
                str(field.unit),
                _meaning(field),
                _if_absent(field),
            )
        )
    head, *body = (f"| {' | '.join(row)} |\n" for row in rows)
    return "".join([head, "|---" * len(rows[0]) + "|\n", *body])


def _meaning(field: Field) -> str:
    notes = [field.help]
    if isinstance(field, Numbers):
        notes += ["Whole numbers."] * field.whole + [f"`null`: {field.null}."] * (field.null is not None)
    return " ".join([*notes, *[f"Needs `{field.needs}`."] * (field.needs is not None)])


def _if_absent(field: Field) -> str:
    if field.required or isinstance(field, Flag):
        return "required" if field.required else "false"
    return (
        "none"
        if isinstance(field, PeriodSet) or field.default in (None, (), float("inf"))
        else str(field.default)
    )


if __name__ == "__main__":
    PAGE.write_text(with_tables(PAGE.read_text("utf-8")), "utf-8")
