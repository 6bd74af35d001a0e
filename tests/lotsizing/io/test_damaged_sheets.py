"""Whatever is done to the cells, the reader gives a problem that can be saved, or a message and a sound draft."""

import datetime
import os
import random
import tomllib

import pytest

import lotsizing
from lotsizing.io.inspection import Inspection
from lotsizing.io.sheets.draft import Draft
from lotsizing.io.sheets.mapping import read_mapping
from lotsizing.io.sheets.reading.passes import read_source
from lotsizing.io.sheets.sources.grid import Grid
from lotsizing.io.sheets.tables.book import Source
from tests.lotsizing.io import test_layouts, test_units
from tests.support.paint_shop import PLANT, rows_of

BOOKS = [*test_layouts.READ, *test_units.CONVERTED, *(changes for changes, _ in test_layouts.REFUSED)]
CELLS = [
    *sorted({cell for book in BOOKS for rows in rows_of(book).values() for row in rows for cell in row}),
    *["", None, 0.0, -1.0, 1e300, True, "\\", '"', "(", "per 0 h", "0 min", "info: ", "line", "unit"] * 8,
    *[datetime.date(2027, 2, 17), datetime.time(1, 30), datetime.datetime(1900, 1, 1), "9999-12-31"] * 8,
]


def damaged(draw):
    grids = [Grid(name, rows) for name, rows in rows_of(draw.choice(BOOKS)).items()]
    for grid in draw.choices(grids, k=draw.randint(1, 3)):
        rows, row = grid.rows, draw.choice(grid.rows[: draw.choice([1, 9])])
        column, way = draw.randrange(len(row) or 1), draw.randrange(9)
        if way == 0 and len(rows) > 1:
            rows.remove(row)
        elif way == 1:
            rows.insert(draw.randint(0, len(rows)), draw.choices(CELLS, k=draw.randint(1, 4)))
        elif way == 2:
            for own in rows:
                own[column : column + 1] = []
        elif way == 3:
            for own, cell in zip(rows, [draw.choice(CELLS), *[draw.choice(CELLS)] * len(rows)], strict=False):
                own.insert(column, cell)
        elif way == 4:
            grid.title = draw.choice(
                ["lines", "rates", "stock", "periods", "Sheet1", "receipts", "limits", "jobs"]
            )
        elif way == 5:
            grid.merged.append(
                (top := draw.randrange(len(rows)), column, top + draw.randint(0, 2), column + 1)
            )
        else:
            row[column : column + 1] = [draw.choice(CELLS)]
    return Source(grids, {}, read_mapping(None))


@pytest.mark.parametrize("seed", range(int(os.environ.get("DAMAGE_SEEDS", 3))))
def test_no_damage_gives_a_traceback(seed):
    draw, read = random.Random(seed), 0
    for _ in range(100):
        outcome = read_source(damaged(draw))
        read_mapping(tomllib.loads(Draft(outcome).text))
        if not outcome.error:
            try:
                problem = lotsizing.from_dict(outcome.fields)
            except lotsizing.InputError:
                continue
            read += str(Inspection(problem, outcome)).startswith("Read")
    assert 5 < read < 95


@pytest.mark.parametrize("seed", range(int(os.environ.get("DAMAGE_SEEDS", 3))))
def test_details_under_any_heading_come_back_as_they_were_written(tmp_path, seed):
    draw = random.Random(seed)
    texts = [
        cell.strip() for cell in CELLS if isinstance(cell, str) and cell.strip() and not cell.startswith("#")
    ]
    for number in range(15):
        headings = [text for text in draw.sample(texts, 6) if text != "due"]
        orders = [
            {
                "item": "Navy",
                "period": t,
                "quantity": 5,
                "columns": {own: draw.choice(texts) for own in headings[3:]},
            }
            for t in (1, 3)
        ]
        items = {item: {own: draw.choice(texts) for own in headings[:3]} for item in PLANT.items}
        problem = PLANT.replace(details={"items": items, "orders": orders})
        lotsizing.write(problem, tmp_path / str(number))
        assert lotsizing.inspect(tmp_path / str(number)).problem.to_dict() == problem.to_dict()
