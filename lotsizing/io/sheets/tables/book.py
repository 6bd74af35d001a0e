"""The sheets of one source by what they hold, and its settings."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from collections.abc import Mapping as Options
from functools import cache
from typing import NamedTuple

from lotsizing.io.sheets.faults import Faults, Place
from lotsizing.io.sheets.mapping import SKIP, Mapping, SheetMap
from lotsizing.io.sheets.placement import CHANGEOVER_SHEETS, SETUP_FIELDS
from lotsizing.io.sheets.sources.grid import Grid
from lotsizing.io.sheets.tables.conventions import Conventions
from lotsizing.io.sheets.tables.guessing import Glance
from lotsizing.io.sheets.tables.names import Names
from lotsizing.io.sheets.tables.parts import claim_of, turned
from lotsizing.io.sheets.tables.settings import Settings
from lotsizing.io.sheets.tables.sheet import MAPPING_TITLE, Context, Wanted
from lotsizing.io.sheets.tables.table import Table
from lotsizing.io.sheets.units.basis import Survey, choose_basis
from lotsizing.io.sheets.units.captions import Caption
from lotsizing.io.sheets.units.ledger import Ledger
from lotsizing.io.sheets.words.headings import LISTED, LOOSE, OWN_NAME, sheet_claim, sheet_named
from lotsizing.io.sheets.words.text import as_text, key_of
from lotsizing.io.sheets.words.vocabulary import FIRST_VERSION_COLUMNS, SHEETS
from models.errors import suggest

SEVERAL = (*CHANGEOVER_SHEETS, "shifts", "exceptions", "help")
"""There may be more than one of these; and of items, stock, demand and capacity if the mapping says so."""
MAPPED_SEVERAL = (*SEVERAL, "items", "stock", "demand", "capacity")
UNGUESSED = ("help", "shifts", "exceptions")
"""A glance at a sheet never takes it for one of these."""
HELP_HEADER = ["sheet", "column", "meaning"]
MOST_LOOKED_AT = 2000


class Source(NamedTuple):
    """`options` are the caller's, and win over all settings."""

    grids: list[Grid]
    options: Options[str, str | None]
    mapping: Mapping


def place_of(grid: Grid) -> Place:
    return Place(f"sheet {grid.title!r}")


class Book:
    def __init__(self, source: Source, survey: Survey | None = None, only: Sequence[str] = ()) -> None:
        """With the `survey` of an earlier reading, numbers are converted.

        With `only`, those sheets are all that is wanted, and a lone sheet of any name is taken for the first.
        """
        self.source, self.faults = source, Faults()
        self.grids: dict[str, list[Grid]] = {}
        self.strays: list[Grid] = []
        """Those that hold something, but nothing says what."""
        self.opened: list[Table] = []
        self.glance, self._turned = cache(Glance), cache(turned)
        self._asked = {"help", "summary", "lots", SKIP}
        if only:
            self._sort_plan(only)
        else:
            self._sort()
        read = [grid for kind, own in self.grids.items() for grid in own if kind != SKIP]
        self.ledger = Ledger(self.faults, choose_basis(survey, self.faults) if survey else None)
        self.skips: set[str] = set()
        self._context = Context(
            self.faults, Conventions(read), self.ledger, list(self._remarks()), self.skips, not only
        )
        mapped = Grid(MAPPING_TITLE, [list(pair) for pair in source.mapping.settings.items()], ".")
        tables = [
            *self.tables("settings", Wanted(())),
            self._open("settings", mapped, Wanted(()), SheetMap()),
        ]
        self.settings = Settings(tables, source.options, self._context)

    def _sort_plan(self, only: Sequence[str]) -> None:
        for grid in self.source.grids:
            kind = only[0] if len(self.source.grids) == 1 else (sheet_claim(grid.name) or ("",))[0]
            if kind in (*only, "summary"):
                self._take(kind, grid, is_mapped=False)

    def _sort(self) -> None:
        grids, mapping, claims = self.source.grids, self.source.mapping, defaultdict(list)
        unnamed = [grid for grid in grids if not claim_of(grid, mapping)]
        is_lone = all(
            grid.is_further_part and claim_of(grid, mapping) for grid in grids if grid not in unnamed
        )
        for grid in grids:
            found = claim_of(grid, mapping) or (("demand", LOOSE) if unnamed == [grid] and is_lone else None)
            if found and ((grid.fault and grid.is_file) or _has_cells(grid)):
                claims[found[0]].append((found[1], grid))
            elif grid.fault:
                self.faults.note(f"{grid.title} is not one of the CSV files of a problem, and was skipped.")
            elif _has_cells(grid):
                self.strays.append(grid)
            elif found and found[0] not in ("help", SKIP):
                self.faults.doubt("is empty.", place_of(grid))
        is_ours = all(any(rank == LISTED for rank, _ in claims.get(kind, ())) for kind in ("items", "demand"))
        for kind, own in claims.items():
            best = min(rank for rank, _ in own)
            for rank, grid in own:
                is_beside_part = kind == "settings" and any(other.part for _, other in own)
                is_other = (
                    is_ours and rank == LOOSE and kind not in UNGUESSED and self.glance(grid).kind is None
                )
                if (
                    rank > best and kind not in ("help", "exceptions", SKIP) and not is_beside_part
                ) or is_other:
                    self.strays.append(grid)
                else:
                    self._take(kind, grid, is_mapped=rank == OWN_NAME)
        for key in mapping.sheets.keys() - {mapping.key_of(grid) for grid in grids}:
            if mapping.sheets[key].holds != SKIP:
                advice = suggest(key, (grid.title for grid in grids))
                self.faults.add(f"the mapping speaks of a sheet {key!r}, which is not there. {advice}")

    def _take(self, kind: str, grid: Grid, is_mapped: bool) -> None:
        has_part = any(own.part for own in (grid, *self.grids.get(kind, ())))
        several = (SKIP, *(MAPPED_SEVERAL if is_mapped else SEVERAL), *["settings"] * has_part)
        if grid.fault and kind != SKIP:
            self.faults.add(f"{grid.title}: {grid.fault}")
        elif kind in self.grids and kind not in several:
            both = f", or that both hold {kind}" if kind in MAPPED_SEVERAL else ""
            advice = f"Rename one, or say in a mapping which to skip{both}."
            self.faults.add(
                f"{self.grids[kind][0].title!r} is the {kind} sheet already. {advice}", place_of(grid)
            )
            self.faults.proposals.sheets[grid.title, "holds"] = SKIP
        elif _has_cells(grid):
            self.grids.setdefault(kind, []).append(grid)
            if grid.part and not is_mapped:
                self.faults.note(f"is one of several tables, and is read as {kind}.", place_of(grid))
            if grid.note and kind != SKIP:
                self.faults.note(grid.note)

    def _remarks(self) -> Iterable[Caption]:
        for grid in self.grids.get("help", ()):
            for number, row in enumerate(grid.rows[:MOST_LOOKED_AT] if grid.rows[0] != HELP_HEADER else ()):
                if text := " ".join(filter(None, map(as_text, row))):
                    yield Caption(text, place_of(grid)._replace(cell=f"row {number + 1}"), is_elsewhere=True)

    def adopt(self, kind: str, grid: Grid) -> None:
        self.strays = [own for own in self.strays if own is not grid]
        self.grids.setdefault(kind, []).append(grid)

    def disown(self, kind: str, grid: Grid) -> None:
        self.grids[kind].remove(grid)
        self.strays.append(grid)

    def pass_over(self, kind: str, reason: str) -> None:
        self._asked.add(kind)
        for grid in self.grids.get(kind, ()):
            self.faults.doubt(f"skipped, {reason}", place_of(grid))

    def tables(self, kind: str, wanted: Wanted) -> list[Table]:
        self._asked.add(kind)
        return [self.table_of(kind, grid, wanted) for grid in self.grids.get(kind, ())]

    def table(self, kind: str, wanted: Wanted) -> Table | None:
        return next(iter(self.tables(kind, wanted)), None)

    def table_of(self, kind: str, grid: Grid, wanted: Wanted) -> Table:
        """A grid may be read as several tables, each for some of its columns."""
        if "batch_size" in wanted.columns and self.settings.number("version") == 1:
            columns = [own for own in wanted.columns if own != "batch_size"]
            wanted = wanted._replace(columns=columns, headings=FIRST_VERSION_COLUMNS)
        return self._open(kind, grid, wanted, self.source.mapping.of(grid))

    def _open(self, kind: str, grid: Grid, wanted: Wanted, mapped: SheetMap) -> Table:
        if mapped.transposed:
            grid = self._turned(grid)
        outline = next((table.outline for table in self.opened if table.grid is grid), None)
        self.opened.append(Table(kind, grid, wanted, mapped, self._context, outline))
        return self.opened[-1]

    def tables_by_grid(self) -> dict[Grid, list[Table]]:
        """Those that have been opened, but for the settings."""
        tables = defaultdict(list)
        for table in self.opened:
            if table.kind != "settings":
                tables[table.grid].append(table)
        return tables

    def require(self, kind: str) -> None:
        if kind not in self.grids:
            if not self.faults.errors:
                others = ", ".join(repr(grid.title) for grid in self.strays[:20])
                advice = (
                    f"Say in a mapping what these hold: {others}."
                    if others
                    else "`lotsizing template FILE.xlsx` shows what is needed."
                )
                self.faults.add(f"has no sheet or CSV file {kind!r}, or an empty one. {advice}")
            self.faults.raise_any()

    def mentioned(self, *kinds: str) -> Names:
        """The texts in the headers and first columns of those sheets, which have some of the names of another."""
        grids = [grid for kind in kinds for grid in self.grids.get(kind, ())]
        rows = (
            row if k < 5 else row[:4] for grid in grids for k, row in enumerate(grid.rows[:MOST_LOOKED_AT])
        )
        texts = (as_text(cell) for row in rows for cell in row)
        return Names("name", dict.fromkeys(filter(None, texts)), is_all=False)

    def changeover_labels(self) -> Names:
        """What heads both a row and a column of a matrix: an item's name, even if it is 'Total'."""
        grids = [grid.rows for kind in CHANGEOVER_SHEETS for grid in self.grids.get(kind, ())]
        # A last column is an item's if the matrix ends in its diagonal. Else it may be a total.
        ends = [None if as_text(rows[-1][-1] if rows[-1] else "") in ("", "0") else -1 for rows in grids]
        across = {as_text(cell) for rows, end in zip(grids, ends, strict=True) for cell in rows[0][:end]}
        down = {as_text(cell) for rows in grids for row in rows[1:] for cell in row[:2]}
        return Names("item", across & down - {""}, is_all=False)

    def propose_strays(self) -> None:
        """What each sheet may hold that nothing names. A kind that is there already is not proposed again."""
        taken = {*self.grids} - {SKIP}
        taken |= {"changeovers"} if taken & set(SETUP_FIELDS) else set()
        glances = sorted(
            map(self.glance, self.strays), key=lambda own: (-len(own.found), -len(own.grid.rows))
        )
        for glance in glances:
            kind = glance.kind
            if kind == "stock" and "items" not in {*taken, *(own.kind for own in glances)}:
                kind = "items"
            if kind in taken and glance.found.keys().isdisjoint(("item", "line", "capacity", "quantity")):
                kind = {"demand": "capacity", "capacity": "demand"}.get(kind or "")
            is_new = kind not in (None, *taken) or (kind == "changeovers" and glance.grid.part)
            self.faults.proposals.sheets.setdefault((glance.grid.title, "holds"), kind if is_new else SKIP)
            taken.add(kind or SKIP)

    def note_unread(self) -> None:
        """Say which sheets and settings were not read."""
        for grid in self.strays:
            kind, advice = (
                sheet_named(grid.name) or self.glance(grid).kind,
                "A mapping can say what it holds.",
            )
            if sheet_named(grid.name) or kind in ("demand", "capacity", "changeovers"):
                self.faults.doubt(f"skipped, though it may hold {kind}. {advice}", place_of(grid))
            else:
                hint = suggest(key_of(grid.name), SHEETS)
                self.faults.note(f"skipped. {hint if '?' in hint else advice}", place_of(grid))
        for kind in self.grids.keys() - self._asked:
            for grid in self.grids[kind]:
                self.faults.note(f"skipped, as this kind of problem has no {kind}.", place_of(grid))
        self.settings.note_unused()


def _has_cells(grid: Grid) -> bool:
    return any(as_text(cell) for row in grid.rows for cell in row)
