"""A draft of a mapping: all that was recognised, and a guess for each thing that stopped the reading."""

import re
import textwrap
from statistics import median

from lotsizing.io.sheets.faults import Proposals
from lotsizing.io.sheets.mapping import MAPPING_VERSION, SKIP, Mapping, as_toml, matches
from lotsizing.io.sheets.origins import time_unit_of
from lotsizing.io.sheets.placement import CHANGEOVER_SHEETS
from lotsizing.io.sheets.reading.leftovers import unused_columns
from lotsizing.io.sheets.reading.passes import Outcome, read_source
from lotsizing.io.sheets.sources.grid import Grid
from lotsizing.io.sheets.tables.book import Book
from lotsizing.io.sheets.tables.columns import Column
from lotsizing.io.sheets.tables.guessing import is_harmless
from lotsizing.io.sheets.tables.table import Table
from lotsizing.io.sheets.tables.totals import number_in
from lotsizing.io.sheets.units.sizes import name_of, size_named, size_scale
from lotsizing.io.sheets.words.measures import UNSTATED
from lotsizing.io.sheets.words.text import as_shown
from lotsizing.io.sheets.words.vocabulary import SETTINGS
from models.wording import printable

MOST_ROUNDS, MOST_EXAMPLES, WIDTH = 8, 3, 110
LEAST_MINUTES, MOST_HEADINGS = 15, 20
CHANGING = re.compile(
    r"(\b(?:w|wk|week|kw|cw|sem|semana) ?(?=\d)|(?=\d{4}|\d+[./-]\d))\d(?:[\d./-]*\d)?", re.IGNORECASE
)
INTRODUCTION = """\
# What each sheet and column of this export is. Check each GUESS, and fill in what is asked under [settings].
# A column is a field, with its unit in brackets if its heading has none: "initial_stock (pallets)".
# One that is "skip" is not used for planning. A * in a name stands for anything, such as a date.
"""


class Draft:
    """`book` is the reading under the guesses, and `grids` are the sheets by their keys in `text`."""

    def __init__(self, outcome: Outcome) -> None:
        outcome, self.guessed = _tried(outcome)
        self.book, source = outcome.book, outcome.book.source
        grids = {source.mapping.key_of(grid) or grid.title: grid for grid in source.grids if grid.rows}
        self.grids = {_lasting(key, grid, source.grids): grid for key, grid in grids.items()}
        self.skipped_numbers: dict[str, set[str]] = {}
        """By a sheet's title, the columns that are skipped though their headings do not explain them."""
        for grid in self.grids.values():
            tables = [own for own in self.book.opened if own.grid.title == grid.title]
            columns = tables[0].all_columns if tables else ()
            self.skipped_numbers[grid.title] = {own.key for own in columns if _is_unknown(own, tables)}
        parts = [INTRODUCTION + _remaining(outcome), f"version = {MAPPING_VERSION}\n"]
        sheets = (_sheet(self.book, key, grid, self.guessed) for key, grid in self.grids.items())
        self.text = "\n".join([*parts, _settings(self.book, self.guessed), *sheets])


def _tried(outcome: Outcome) -> tuple[Outcome, Proposals]:
    """Each guess is tried, since what is wrong behind it shows only then."""
    source, guessed = outcome.book.source, Proposals()
    for _ in range(MOST_ROUNDS):
        found = outcome.book.faults.proposals
        mapping = _with(source.mapping, found, source.grids)
        for part in ("sheets", "columns"):
            getattr(guessed, part).update(getattr(found, part))
        guessed.settings |= {name: value for name, value in found.settings.items() if value is not None}
        if mapping == source.mapping:
            break
        outcome = read_source(source := source._replace(mapping=mapping))
    return outcome, guessed


def _with(mapping: Mapping, proposals: Proposals, grids: list[Grid]) -> Mapping:
    sheets = dict(mapping.sheets)
    for grid in grids:
        own = mapping.of(grid)
        changes = {
            key: value for (title, key), value in proposals.sheets.items() if title == grid.title and value
        }
        columns = {key: role for (title, key), role in proposals.columns.items() if title == grid.title}
        if changes or columns:
            sheets[mapping.key_of(grid) or grid.title] = own.model_copy(
                update={**changes, "columns": columns | own.columns}
            )
    return Mapping(
        sheets, {name: value for name, value in proposals.settings.items() if value} | mapping.settings
    )


def _remaining(outcome: Outcome) -> str:
    errors = outcome.book.faults.errors[:10] or ([str(outcome.error)] if outcome.error else [])
    lines = [
        textwrap.fill(printable(error), WIDTH, initial_indent="# - ", subsequent_indent="#   ")
        for error in errors
    ]
    return "\n".join(["#", "# With these guesses, this is left to settle:", *lines, ""]) if lines else ""


def _settings(book: Book, guessed: Proposals) -> str:
    given = book.source.mapping.settings
    lines = [
        f"{as_toml(name, is_key=True)} = {as_toml(value)}" + "  # GUESS" * (name in guessed.settings)
        for name, value in given.items()
    ]
    for name in (name for name in book.faults.proposals.settings if name not in given):
        value = '"skip"' if name in ("later_orders", "unknown_items") else ""
        lines += textwrap.wrap(about_setting(name), WIDTH, initial_indent="# ", subsequent_indent="# ")
        lines.append(f"# {as_toml(name, is_key=True)} = {value}")
    return "\n".join(["[settings]", *lines, ""])


def about_setting(name: str) -> str:
    about = SETTINGS.get(name, "What one unit is worth." if name == "unit_value" else "")
    return about + ' Such as 0.05, "2.6 per year" or "20 % per year".' * (name == "holding_cost")


def _sheet(book: Book, name: str, grid: Grid, guessed: Proposals) -> str:
    name, mapped = as_toml(name), book.source.mapping.of(grid)
    holds = mapped.holds or next((kind for kind, own in book.grids.items() if grid in own), SKIP)
    lines = [f"[sheets.{name}]"]
    for key, value in {**mapped.model_dump(exclude={"columns"}), "holds": holds}.items():
        if value:
            lines.append(f"{key} = {as_toml(value)}" + "  # GUESS" * ((grid.title, key) in guessed.sheets))
        elif (grid.title, key) in guessed.sheets:
            lines.append(f'# {key} = ""')
    if cells := book.faults.proposals.unknown_cells.get(grid.title):
        lines.append(f"# replace = {as_toml({**mapped.replace, **dict.fromkeys(cells, '')})}")
    tables = [own for own in book.opened if own.grid.title == grid.title]
    if not tables and holds == SKIP and not grid.fault:
        headings = ", ".join(
            as_toml(own.key) for own in book.glance(grid).columns[:MOST_HEADINGS] if own.heading
        )
        lines += textwrap.wrap(f"Its columns: {headings}", WIDTH, initial_indent="# ", subsequent_indent="# ")
    if not mapped.unit and (grid.title, "unit") not in guessed.sheets:
        lines += _unit_of_times(book, tables)
    found = (_column(own, tables, guessed) for own in (tables[0].all_columns if tables else ()))
    entries = dict(filter(None, found))
    entries |= {key: as_toml(role) for key, role in mapped.columns.items() if key not in entries}
    undecided = {key for title, key in book.faults.proposals.undecided if title == grid.title}
    columns = [f"{as_toml(key)} = {text}" for key, text in entries.items() if key not in undecided]
    columns += [f'# {as_toml(key)} = "{SKIP}"  # only if it does not matter' for key in sorted(undecided)]
    return "\n".join([*lines, *[f"[sheets.{name}.columns]"] * bool(columns), *columns, ""])


def _unit_of_times(book: Book, tables: list[Table]) -> list[str]:
    """Changeovers that state none. Those that would take days are taken for minutes."""
    for table in (own for own in tables if own.kind in CHANGEOVER_SHEETS):
        if (read := table.units.read.get("setup_time", {})).keys() == {UNSTATED}:
            columns = table.spread_columns or read[UNSTATED]
            times = [number_in(cell) for own in columns for cell in table.all_columns[own].sample]
            is_long = median(filter(None, times)) >= LEAST_MINUTES if any(times) else False
            if is_long and time_unit_of(book) == "hour" and "time_unit" not in book.settings.entries:
                return ['unit = "minutes"  # GUESS: none is stated, and in hours these would be very long']
            return ['# unit = "minutes"  # none is stated']
    return []


def _lasting(name: str, grid: Grid, grids: list[Grid]) -> str:
    """With a * for a date or a week, which the next export will change."""
    pattern = CHANGING.sub(r"\1*", name)
    rivals = (own for own in grids if own.is_further_part == grid.is_further_part)
    return pattern if sum(matches(pattern, own.title) for own in rivals) == 1 else name


def _column(column: Column, tables: list[Table], guessed: Proposals) -> tuple[str, str] | None:
    """Its key, and the rest of its line. Numbers that are skipped are a guess, unless their heading explains them."""
    key = column.key if column.mapped_key is None else column.mapped_key
    if (role := tables[0].mapped.columns.get(key) or _role_of(column, tables)) is None:
        return None
    is_guess = _is_unknown(column, tables) or (tables[0].grid.title, key) in guessed.columns
    examples = ", ".join(list(dict.fromkeys(as_shown(cell)[:20] for cell in column.sample))[:MOST_EXAMPLES])
    remark = f"  # {'GUESS: ' * is_guess}{printable(examples)}" if is_guess or role == SKIP else ""
    return key, as_toml(role) + remark


def _is_unknown(column: Column, tables: list[Table]) -> bool:
    return (
        not column.role
        and _role_of(column, tables) == SKIP
        and column.has_numbers
        and not is_harmless(column)
    )


def _role_of(column: Column, tables: list[Table]) -> str | None:
    """Periods and items have none, since they change from one export to the next. Nor has what gives a unit."""
    position, table = column.position, tables[0]
    names = (name for own in tables for name in own.wanted.columns if own.columns.get(name) == position)
    if name := next(names, None):
        return None if name == "from" and table.spread_columns else name
    if position in table.units.own_unit_columns.values():
        return None
    size = size_named(column.text)
    if size and position in table.units.size_columns.values() and "unit_cost" not in table.columns:
        return name_of(size) if size_named(name_of(size)) == size and size_scale(column.text) == 1 else None
    is_unused = column in unused_columns(tables) and column.heading and not size
    return SKIP if is_unused and position not in table.units.helpers.values() else None
