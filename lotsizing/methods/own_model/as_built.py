"""A model as it was built, so that what a user has done to it since can be told."""

from typing import Any

import numpy as np

from lotsizing.solvers.from_pyomo import Columns, rows_of
from models.constraints.changeovers import flow_parts
from models.constraints.frame import line_blocks


class AsBuilt:
    """It is kept on the model, so a clone gets its own. Pyomo replaces a row's expression, and never changes one."""

    def __init__(self, model: Any) -> None:
        self.parts = list(model.component_objects())
        self.flow_parts = [part for block in line_blocks(model) for part in flow_parts(block)]
        self.rows = rows_of(model)
        self.expressions = [row.expr for row in self.rows]
        self.columns = Columns.of_model(model)
        self.cost = model.total_cost.expr


class Changes:
    """What has happened to our own rows and variables."""

    def __init__(self, model: Any) -> None:
        built: AsBuilt = model.lotsizing_built
        present = {id(row.expr) for row in rows_of(model)}
        self.lost_rows = [
            pair for pair in zip(built.rows, built.expressions, strict=True) if id(pair[1]) not in present
        ]
        """Each that is gone or rewritten, with the expression that it had."""
        then, now = built.columns, Columns.of(built.columns.variables)
        wider = (
            (now.lower < then.lower)
            | (now.upper > then.upper)
            | (then.integer > now.integer) & (now.lower < now.upper)
        )
        self.widened = [then.variables[k] for k in np.flatnonzero(wider)]
        differ = (now.lower != then.lower) | (now.upper != then.upper) | (now.integer != then.integer)
        changed = [*(then.variables[k] for k in np.flatnonzero(differ)), *(row for row, _ in self.lost_rows)]
        self.touch_flow = not set(map(id, built.flow_parts)).isdisjoint(
            id(part.parent_component()) for part in changed
        )
