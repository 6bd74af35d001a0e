"""A state of the search as visits with limits, and as lots."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from lotsizing.methods.capacitated.search.layout import Layout
from models.fields.numbers import Array
from models.lots import LOSSES, Loss, Lot, losses_of


@dataclass(eq=False)
class Visit:
    line: int
    period: int
    item: int
    arc: int
    """The production arc, which an item's visits in one cell share."""
    least: float
    most: float
    passed: list[int]
    """The items that the changeover to it passes through."""


class Visits:
    def __init__(self, layout: Layout, cells: Array, orders: Array, amounts: Array | None) -> None:
        """`amounts` are those of a pinned schedule."""
        self.layout = layout
        self.all: list[Visit] = []
        self.by_arc: dict[int, list[Visit]] = defaultdict(list)
        slots = layout.slots.tolist()
        for c, (cell, row) in enumerate(zip(cells, orders, strict=True)):
            line, period = int(cell["line"]), int(cell["period"])
            order = [int(cell["carried"]), *row[: cell["length"]].tolist()]
            limits = [
                (cell["owed"], 0.0 if cell["waits"] else cell["room"]),
                *(slots[line][item][1:3] for item in order[1:]),
            ]
            if order[0] == layout.n and len(order) > 1:
                limits[1] = (0.0, limits[1][1])  # a line's first run has no minimum
            limits[-1] = (cell["tail_least"], cell["tail_most"])
            if amounts is not None:
                for place in np.flatnonzero(layout.slots["multiple"][line, order]):
                    limits[place] = (amounts[c, place], amounts[c, place])
            for before, item, (least, most) in zip([order[0], *order], order, limits, strict=False):
                if item < layout.n:
                    passed = layout.links.passed(line, before, item)
                    self.all.append(
                        Visit(line, period, item, slots[line][item][0] + period, least, most, passed)
                    )
                    self.by_arc[self.all[-1].arc].append(self.all[-1])

    def amount(self, visit: Visit, flow: float) -> float:
        """Each visit on an arc gets its least. What is left of the `flow` goes to the earliest with room."""
        sharing = self.by_arc[visit.arc]
        left = flow - sum(other.least for other in sharing)
        left -= sum(other.most - other.least for other in sharing[: sharing.index(visit)])
        return float(visit.least + max(0.0, min(left, visit.most - visit.least)))

    def losses(self, flows: Array) -> list[Loss]:
        kinds = ((kind, arcs) for kind, arcs in self.layout.flow_arcs.items() if kind in LOSSES)
        unit = self.layout.unit[:, None]
        return [loss for kind, arcs in kinds for loss in losses_of(kind, flows[arcs] * (arcs >= 0) * unit)]

    def lots(self, flows: Array) -> list[Lot]:
        lots, units = [], self.layout.unit.tolist()
        for visit in self.all:
            lots += [Lot(visit.period, item, 0.0, visit.line) for item in visit.passed]
            lots.append(
                Lot(
                    visit.period,
                    visit.item,
                    self.amount(visit, flows[visit.arc]) * units[visit.item],
                    visit.line,
                )
            )
        return lots
