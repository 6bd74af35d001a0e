"""The dates of orders and receipts, where those say more than their periods do."""

from collections.abc import Sequence
from contextlib import suppress

from lotsizing.io.sheets.reading.days import days_of
from lotsizing.io.sheets.reading.mentions import Mention
from lotsizing.io.sheets.reading.moments import moment_in
from lotsizing.io.sheets.reading.periods import Periods
from lotsizing.io.sheets.tables.table import Table
from lotsizing.io.sheets.words.cells import CellError
from lotsizing.io.sheets.words.glossary import words_of
from lotsizing.io.sheets.words.period_names import looks_like_period
from lotsizing.io.sheets.words.text import as_shown
from models.fields.moments import moment_text


class DueDates:
    """Of one table, as ISO texts. `column` is one that holds them beside the periods."""

    def __init__(self, table: Table, mentions: Sequence[Mention], periods: Periods) -> None:
        self._table, self._texts = table, dict[tuple[int, int], str]()
        beside = (own for own in table.free_columns if {*words_of(own.heading)} - {"date"} == {"due"})
        self.column = next((own.position for own in beside if all(map(looks_like_period, own.sample))), None)
        labels = set(periods.axis.labels)
        others = [own for own in mentions if as_shown(own.cell) not in labels]
        heading = table.all_columns[table.columns["period"]].heading if "period" in table.columns else ""
        is_dated = periods.axis.days or periods.axis.edges
        says_due = "due" in words_of(heading) and periods.axis.span != "day"
        if self.column is not None:
            self._texts = {
                (row, -1): self._text(row, self.column) or as_shown(table.cell(row, self.column))
                for row in table.rows
            }
        elif is_dated and (says_due or any(day.span == "day" for day in days_of(others[:50]).values())):
            for own in mentions:
                key = (-1, own.column) if own.row == table.header_row else (own.row, -1)
                self._texts[key] = self._text(own.row, own.column)

    def _text(self, row: int, column: int) -> str:
        with suppress(CellError):
            moment, has_time = moment_in(self._table, row, column)
            return (
                moment_text(moment)
                if has_time and moment.time() != moment.min.time()
                else f"{moment:%Y-%m-%d}"
            )
        return ""

    def of(self, row: int, column: int) -> str:
        return self._texts.get((row, -1)) or self._texts.get((-1, column), "")
