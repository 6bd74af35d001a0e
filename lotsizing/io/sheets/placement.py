"""Where each declared field stands in a workbook. That follows from its owner and its shape."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from models.fields.component_list import ComponentList
from models.fields.field import BY_ITEM, BY_ITEM_AND_PERIOD, BY_PERIOD, Field, ItemName, LotList
from models.fields.limit_list import LimitList
from models.fields.moments import Moments, Spans
from models.fields.numbers import Array
from models.problems.batch import JOB_NUMBERS
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import KINDS
from models.problems.line import Line

Fields = Mapping[str, Field]


def _shaped(fields: Fields, axes: tuple[str, ...]) -> Fields:
    """Lists have sheets of their own, and an item's name is looked up, so neither is among these."""
    return {
        name: field
        for name, field in fields.items()
        if field.axes == axes
        and not isinstance(field, LotList | LimitList | ComponentList | ItemName | Moments | Spans)
    }


ITEM_FIELDS = {kind: _shaped(problem.declared(), BY_ITEM) for kind, problem in KINDS.items()}
"""Columns of `items`."""
RATE_FIELDS = _shaped(Line.declared(), BY_ITEM)
"""Columns of `rates`, or for all lines of `items`."""
CALENDAR_FIELDS = _shaped(Line.declared(), BY_PERIOD)
"""Columns of `capacity`, or for all periods of `lines`, or for all lines rows of `settings`."""
LINE_STATE = _shaped(Line.declared(), ())
"""Columns of `lines`, or rows of `settings`."""
SINGLE_FIELDS = {
    name: field for problem in KINDS.values() for name, field in _shaped(problem.declared(), ()).items()
}
"""Rows of `settings`."""
TABLE_SHEETS = {
    name: field
    for name, field in CapacitatedProblem.declared().items()
    if name != "demand" and (field.axes == BY_ITEM_AND_PERIOD or getattr(field, "by_period_too", False))
}
"""Sheets of their own names, laid out as `demand`. Those that may be by item alone are columns of `items` too."""
SETUP_FIELDS = ("setup_time", "setup_cost")
"""Beside their matrices: columns of `rates` or `items`, by the item changed to; of `lines`; or `settings`."""
CHANGEOVER_SHEETS = ("changeovers", *SETUP_FIELDS, "allowed_changeovers", "forbidden_changeovers")
LOT_SHEETS = {
    name: field for name, field in CapacitatedProblem.declared().items() if isinstance(field, LotList)
}
ALL_FIELDS: Fields = {
    **JOB_NUMBERS,
    **{name: field for problem in KINDS.values() for name, field in problem.declared().items()},
    **Line.declared(),
}


def must_be_given(name: str, fields: Fields, values: Mapping[str, Array]) -> Any:
    """Where an empty cell is a fault: without a default, and wherever a field that needs this one is in use."""
    needers = [
        values[other] > 0 for other, field in fields.items() if field.needs == name and other in values
    ]
    return fields[name].default is None or np.any(needers, axis=0)


def with_default(field: Field, values: Array) -> Array:
    """In place of the empty cells, which are NaN."""
    return np.where(np.isnan(values), field.default or 0, values)
