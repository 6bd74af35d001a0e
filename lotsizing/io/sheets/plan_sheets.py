"""A plan as sheets, and the lots of such a file, as a planner may have edited them."""

from collections.abc import Mapping
from typing import Any

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.io.plan_labels import require_own_periods
from lotsizing.io.sheets.plan_periods import PLANNED, EarlierPeriods, as_planned, period_of
from lotsizing.io.sheets.reading.review import review
from lotsizing.io.sheets.tables.book import Book
from lotsizing.io.sheets.tables.names import Names
from lotsizing.io.sheets.tables.sheet import Wanted
from lotsizing.io.sheets.tables.table import Table
from lotsizing.io.sheets.words.measures import Measure, stated_in
from lotsizing.io.sheets.words.text import as_text
from lotsizing.io.sheets.words.unit_names import ANY_UNIT, PIECE
from lotsizing.io.sheets.words.vocabulary import JOB_COLUMNS, LOT_COLUMNS
from lotsizing.io.sheets.writing.details import with_details
from lotsizing.io.sheets.writing.saving import Sheets
from lotsizing.reporting.details import details_of
from lotsizing.reporting.tables import all_tables
from lotsizing.reporting.tables import lots as lots_table
from lotsizing.reporting.words import verdict_in_words
from models.fields.units import AMOUNT
from models.lots import LOSSES, NamedLoss
from models.problems.base import check_version
from models.problems.batch import BatchProblem
from models.problems.capacitated import CapacitatedProblem
from models.problems.details import GROUPS
from models.problems.discrete import DiscreteProblem
from models.problems.kinds import Problem
from models.problems.plan import PLAN_VERSION, PlanRecord, line_names


def sheets_of_plan(plan: CheckedPlan) -> Sheets:
    tables = {"lots": lots_table(plan)} if plan.cost is None else all_tables(plan)
    sheets: Sheets = {}
    for name, table in tables.items():
        flat = table.reset_index(allow_duplicates=True) if table.index.name else table
        if name in ("lots", *LOSSES) and "label" in flat:
            flat = flat.assign(**{PLANNED: flat.label})
        sheets[name] = [
            list(flat.columns),
            *flat.astype(object).where(flat.notna(), None).to_numpy().tolist(),
        ]
    lots = [dict(zip(sheets["lots"][0], row, strict=True)) for row in sheets["lots"][1:]]
    sheets["lots"] = with_details(sheets["lots"], (details_of(plan.problem, lot) for lot in lots), "lots")
    facts = {
        name: getattr(plan, name)
        for name in ("status", "cost", "bound", "method", "solver", "seconds", "explanation")
    }
    stored = plan.record.to_dict()
    facts |= {
        "objective": stored.get("objective"),
        "proof": verdict_in_words(plan),
        "version": stored["version"],
    }
    return {
        **sheets,
        "summary": [
            ["fact", "value"],
            *([name, value] for name, value in facts.items() if value is not None),
        ],
    }


def read_plan_sheets(books: Mapping[str, Book], problem: Problem, role: str = "plan") -> PlanRecord:
    """`books` has the one for the lots, and for each list of losses. Times, stock and costs are worked out again."""
    book = books["lots"]
    for row in book.grids["summary"][0].rows if "summary" in book.grids else ():
        if row[0] == "version" and len(row) > 1 and as_text(row[1]).isdecimal():
            check_version(int(as_text(row[1])), PLAN_VERSION, "plan")
    if isinstance(problem, BatchProblem):
        lists = {"lots": _jobs(book, problem)}
    else:
        lists = {
            name: _lots(own, problem, name, role)
            for name, own in books.items()
            if name == "lots" or name in own.grids
        }
    for own in dict.fromkeys(books.values()):
        review(own)
        own.faults.raise_any()
        own.faults.warn()
    return PlanRecord.read(lists)


def _table(book: Book, sheet: str, columns: tuple[str, ...], names: Names, problem: Problem) -> Table:
    """The columns that repeat the problem's details need no note."""
    book.require(sheet)
    table = book.tables(sheet, Wanted(columns, names))[0]
    groups = (getattr(problem.details, group) for group in GROUPS.values())
    details = tuple({heading for group in groups for entry in group.values() for heading in entry})
    table.columns |= {own.key: own.position for own in table.free_columns if own.heading.endswith(details)}
    return table


def _lots(
    book: Book, problem: CapacitatedProblem | DiscreteProblem, sheet: str, role: str
) -> list[dict[str, Any]]:
    names = {"item": Names("item", problem.items), "line": Names("line", filter(None, line_names(problem)))}
    table = _table(book, sheet, LOT_COLUMNS, names["item"], problem)
    labels, lots = Names("period", map(problem.label, range(problem.n_periods))), []
    if sheet != "lots" or len(names["line"]) < 2 or not table.rows:
        del names["line"]
    has_period = not table.columns.keys().isdisjoint(("period", "label"))
    if not table.require(*["period"] * (not has_period and role != "one period"), *names, "quantity"):
        return []
    earlier = EarlierPeriods(table, labels) if role == "earlier" else None
    if earlier is None and sheet == "lots":
        require_own_periods(problem, as_planned(table), role != "plan")
    for row in table.rows:
        lot: dict[str, Any] = (
            earlier.fields(row)
            if earlier
            else {"period": period_of(table, row, labels) + 1 if has_period else 1}
        )
        for key, own in names.items():
            is_gone = earlier and table.text(row, key) and table.cell(row, key) not in own
            lot[key] = (
                table.text(row, key) if is_gone else own.names[table.name(row, table.columns[key], own) or 0]
            )
        lots.append(lot | {"quantity": table.given_number(row, "quantity")})
    require_plain_units(table, "quantity")
    if sheet != "lots":
        return [{key: own for key, own in lot.items() if key in NamedLoss.model_fields} for lot in lots]
    # A row added at the end belongs with its period. An earlier plan's periods are not settled yet.
    return lots if earlier else sorted(lots, key=lambda lot: lot["period"])


def require_plain_units(table: Table, name: str) -> None:
    """Such a file has no sizes of its own, so its quantities must be in the problem's unit."""
    column = table.all_columns[table.columns[name]] if name in table.columns else None
    measure = column and stated_in(column.text, AMOUNT)
    if (
        column
        and isinstance(measure, Measure)
        and (measure.amount_scale or measure.amount not in (None, ANY_UNIT, PIECE))
    ):
        note = (
            f"{column.heading!r} is not converted: it must be in the unit that plans of this problem are in."
        )
        table.faults.doubt(note, table.place(None, column.position))


def _jobs(book: Book, problem: BatchProblem) -> list[dict[str, Any]]:
    names = Names("job", (job.name for job in problem.jobs))
    table = _table(book, "lots", JOB_COLUMNS, names, problem)
    lots = []
    for row in table.rows if table.require("job", "start", "end") else ():
        job = table.name(row, table.columns["job"], names)
        numbers = ("start", "end", *(name for name in ("machine", "batch") if as_text(table.cell(row, name))))
        lots.append(
            {
                "job": "" if job is None else names.names[job],
                **{name: table.given_number(row, name) for name in numbers},
            }
        )
    return sorted(lots, key=lambda lot: (lot.get("machine", 1), lot["start"]))
