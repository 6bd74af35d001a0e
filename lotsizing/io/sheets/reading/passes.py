"""Reading a source: once to find which units it states, and again to convert, unless there is nothing to convert."""

from typing import Any, NamedTuple

from lotsizing.io.files import naming
from lotsizing.io.sheets.reading.problem import Readers, read_fields
from lotsizing.io.sheets.tables.book import Book, Source
from lotsizing.io.sheets.tables.parts import in_parts
from models.errors import InputError
from models.problems.capacitated import CapacitatedProblem
from models.problems.details import Order
from models.problems.in_days import in_days
from models.problems.kinds import Problem, from_dict
from models.wording import listing


class Outcome(NamedTuple):
    book: Book
    fields: dict[str, Any]
    error: InputError | None = None
    readers: Readers | None = None


def problem_of(outcome: Outcome) -> Problem:
    problem, readers = from_dict(outcome.fields), outcome.readers
    if not (isinstance(problem, CapacitatedProblem) and readers and readers.daily_weeks):
        return problem
    with naming("daily_weeks"):
        return in_days(problem, readers.daily_weeks, [Order(**own) for own in readers.receipts])


def read_source(source: Source) -> Outcome:
    source = source._replace(grids=in_parts(source.grids, source.mapping))
    outcome = _read(Book(source))
    if outcome.fields and not outcome.book.ledger.survey.is_plain:
        outcome = _read(Book(source, outcome.book.ledger.survey))
    if outcome.error:
        outcome.book.propose_strays()
        titles = [
            repr(own.title)
            for own in outcome.book.strays
            if own.title not in str(outcome.error) and outcome.book.glance(own).kind
        ]
        if titles:
            outcome.error.args = (
                f"{outcome.error}\nNot read, since nothing says what they hold: {listing(titles)}.",
            )
    return outcome


def _read(book: Book) -> Outcome:
    fields: dict[str, Any] = {}
    try:
        fields, readers = read_fields(book)
        book.faults.raise_any()
    except InputError as error:
        return Outcome(book, fields, error)
    return Outcome(book, fields, None, readers)
