"""What a column that no reader has taken may be, if a plan without it would be wrong."""

from typing import NamedTuple

from lotsizing.io.sheets.mapping import SKIP
from lotsizing.io.sheets.tables.columns import Column
from lotsizing.io.sheets.tables.guessing import is_harmless
from lotsizing.io.sheets.tables.side_columns import OF_MANY_FIELDS, holds_units
from lotsizing.io.sheets.tables.table import PACED, Table
from lotsizing.io.sheets.tables.totals import number_in
from lotsizing.io.sheets.units.basis import CLOCK_UNITS, RATES
from lotsizing.io.sheets.units.sizes import size_named
from lotsizing.io.sheets.words.glossary import SYNONYMS, words_of
from lotsizing.io.sheets.words.period_names import names_a_shift_or_day
from lotsizing.io.sheets.words.phrases import Phrase, parse
from lotsizing.io.sheets.words.text import as_text, word_set

STOCK, RATE = "initial_stock", "units_per_hour"
NO_STOCK = word_set("value price cost id date location status account")
STOCK_HINTS = word_set("stock available open holding quantity fg finished store wh atp")
"""Enough, where no column is read as stock."""
STORES = word_set("pl dc depot consignment")
"""Enough beside one that is. The first is of '3PL'."""
NOT_AT_HAND = word_set(
    "transit blocked safety min max order due demand value price cost standard ending closing days"
)
OTHER_RATES = word_set("scrap tax vat interest exchange fill defect reject discount growth cost")
LONGEST_CODE, MOST_DAYS = 6, 31
CHANGES = "may change the numbers beside it"


class Suspicion(NamedTuple):
    fault: str
    role: str | None
    """What a mapping might call it. With None, it is the sheet that needs mending."""


class Suspicions:
    def __init__(self, tables: list[Table], wide: Table | None, lacking: frozenset[str]) -> None:
        """`tables` are those of one grid, and `wide` the one that has a column for each period."""
        self._table, self._wide, self._lacking = tables[0], wide, lacking
        self.is_by_item = any(own.kind in OF_MANY_FIELDS for own in tables)
        self.known = [name for own in tables for name in own.wanted.columns]
        self._read = {name for own in tables for name in own.units.read}

    def of_texts(self, column: Column) -> Suspicion | None:
        """Packs may describe an item, but not an order."""
        terms = {term for cell in column.sample for term in parse(as_text(cell)).terms}
        is_timed = any(term.name in CLOCK_UNITS for term in terms)
        is_uneven = (
            self._table.kind in ("demand", "stock")
            and len(terms) > 1
            and _follows_a_count(self._table, column)
        )
        return Suspicion("holds units", "unit") if holds_units(column) and (is_timed or is_uneven) else None

    def of_numbers(self, column: Column) -> Suspicion | None:
        words = set(words_of(column.heading))
        if words == {"count"} and "capacity" in self._read and max(map(number_in, column.sample)) > 1:
            return Suspicion("counts machines, of which each needs to be a line of its own", None)
        if role := self._correction(column, words):
            return Suspicion(CHANGES, role)
        if size_named(column.text) or ("standard" in words and self._wide):
            return None
        if self._is_stock(column, words):
            is_more = words.isdisjoint(NOT_AT_HAND) and (words & {"stock", *STORES} or self.is_open(STOCK))
            other = None if "stock" in self._lacking and self.is_open(STOCK) and "stock" in words else SKIP
            return Suspicion("looks like stock", STOCK if is_more and STOCK in self.known else other)
        if self._is_rate(column, words):
            name = "unit_time" if "cycle" in words else RATE
            return Suspicion(
                "looks like a rate", name if self.is_open(name) and "value" not in words else SKIP
            )
        return None

    def is_open(self, name: str) -> bool:
        """Whether nothing gives that field, and no other column is proposed for it."""
        alike = RATES if name in RATES else (name,)
        is_lacking = ("stock" if name == STOCK else "rates") in self._lacking and name in self.known
        return is_lacking and not any(own in alike for own in self._table.faults.proposals.columns.values())

    def _is_stock(self, column: Column, words: set[str]) -> bool:
        is_hinted = words & STOCK_HINTS or _counts_like_stock(column, words)
        is_named = words & {"stock", "initial"} and not words & NO_STOCK and not parse(column.text).is_money
        if self._table.kind == "demand" and not self._wide:
            return bool(is_named) and "stock" in self._lacking
        if self.is_by_item and words.isdisjoint({"cost", "id", "account"}):
            if words & STORES or (is_hinted and "stock" in self._lacking):
                return True
        return bool(is_named and (self.is_by_item or self._wide))

    def _is_rate(self, column: Column, words: set[str]) -> bool:
        parsed = parse(column.text)
        if not (self.is_by_item or self._wide) or parsed.is_money or words & OTHER_RATES:
            return False
        return bool(words & {"rate", "cycle"}) or any(map(_is_pace, parsed.phrases))

    def _correction(self, column: Column, words: set[str]) -> str | None:
        """A column that the numbers beside it may have to be corrected by."""
        table, parsed = self._table, parse(column.text)
        if "efficiency" in words and self._read & PACED.keys():
            return "efficiency"
        if "cost" in words or parsed.is_money or words & {"value", "price"} or self._wide:
            return None
        is_time = any(term.name in CLOCK_UNITS for phrase in parsed.phrases for term in phrase.above)
        if "setup" in words and "setup_time" in self._read and (is_time or "time" in words):
            return SKIP if "total" in words else "setup_time"
        if "capacity" in self._read and "downtime" in words:
            return "downtime"
        if table.kind == "capacity" and "capacity" in table.columns and not size_named(column.text):
            return self._of_capacity(column, words, is_time)
        if table.kind != "demand" or "quantity" not in table.columns or table.is_open_quantity:
            return None
        if words & {"delivered", "return", "closed"}:
            return "delivered" if "delivered" not in table.columns or "closed" in words else None
        return "open_quantity" if words & {"open", "overdue"} and "delivered" not in table.columns else None

    def _of_capacity(self, column: Column, words: set[str], is_time: bool) -> str | None:
        taken = self._table.all_columns[self._table.columns["capacity"]]
        if column.is_net and not taken.role:
            return "capacity"
        if names_a_shift_or_day(column.heading) and (is_time or max(map(number_in, column.sample)) > 1):
            return "capacity"
        is_lost = words & {"setup", "holiday", "pm", "cip", "breaks", "break", "losses", "lost", "meetings"}
        return "downtime" if is_lost and (is_time or "holiday" not in words) and not taken.is_net else None


def _follows_a_count(table: Table, column: Column) -> bool:
    """Or has a heading that says nothing else."""
    counts = (table.columns.get(name) for name in ("quantity", STOCK))
    return column.position - 1 in counts or not column.heading


def _counts_like_stock(column: Column, words: set[str]) -> bool:
    """Under a heading that says nothing: whole numbers, too large and uneven to be days or classes, and a zero."""
    values = [number_in(cell) for cell in column.sample]
    is_cryptic = not any(word in SYNONYMS or len(word) > LONGEST_CODE for word in words)
    is_uneven = len(set(values)) > 2 and min(values) <= 0 and max(values) > MOST_DAYS
    is_plain = is_harmless(column) or parse(column.text).phrases
    return is_cryptic and is_uneven and not is_plain and all(value % 1 == 0 for value in values)


def _is_pace(phrase: Phrase) -> bool:
    """Units per week or more are likelier sales than a rate."""
    kinds = {term.kind for term in (*phrase.above, *phrase.below)}
    is_slow = any(term.name in ("week", "month", "year") for term in phrase.below)
    return bool({"time", "amount"} <= kinds and phrase.above and phrase.below and not is_slow)
