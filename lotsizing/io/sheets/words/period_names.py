"""Periods as people name them: 'KW 7', '2027-W07', '202707', 'Feb 2027', 'Week 7 (promo)', 'Past due'."""

import re
from collections.abc import Collection
from datetime import date
from typing import Any, NamedTuple

from lotsizing.io.sheets.words.cells import MONTHS, PACKED_DATE, SLASHED, YEAR_FIRST
from lotsizing.io.sheets.words.glossary import words_of
from lotsizing.io.sheets.words.headings import claim
from lotsizing.io.sheets.words.text import as_text, folded, unaccented, word_set
from lotsizing.io.sheets.words.vocabulary import COLUMNS

SPANS = ("day", "week", "month")
INITIALS = {"d": "day", "w": "week", "m": "month"}
WEEKDAYS = word_set(
    "mon monday mo montag seg segunda lun lunes tue tues tuesday di dienstag ter terca martes wed "
    "wednesday mi mittwoch qua quarta mie miercoles thu thur thurs thursday donnerstag qui quinta jue "
    "jueves fri friday fr freitag sex sexta vie viernes sat saturday sa samstag sab sabado sun sunday "
    "sonntag dom domingo"
)
SHIFTS = word_set(
    "weekend early night nights days morning afternoon fruh spat nacht manha manana tarde noite noche"
)
NUMBERED = re.compile(r"(\D*?)\s*(\d{1,9})(\D*)", re.ASCII)
REMARK = re.compile(r"(?<=\d)\s*(?:[*(\[\n]|[-–:]?\s+[-–:]?\s*[^\W\d]).*", re.DOTALL)
WEEK_WORD = r"(?:w|wk|week|cw|kw|woche|s|sem|semana)\.? ?"
YEAR_AND_NUMBER = [
    re.compile(own, re.ASCII)
    for own in (
        rf"(?P<year>\d{{4}}|[23]\d)[ /.-]*(?P<word>{WEEK_WORD})(?P<number>\d\d?)",
        rf"(?P<word>{WEEK_WORD})(?P<number>\d\d?)[ /.,'-]+(?P<year>\d{{4}}|[23]\d)",
        rf"(?P<word>{WEEK_WORD})?(?P<year>20\d\d)(?:[ /._-]|(?=\d\d$))(?P<number>\d\d?)",
        r"(?P<word>)(?P<number>\d\d?)[ /.-](?P<year>20\d\d)",
    )
]
SHORT_MONTH = re.compile(r"([a-z]+)\.? ?[-/'] ?([23]\d)", re.ASCII)
SHORT_WEEK = re.compile(r"[23]\d(0[1-9]|[1-4]\d|5[0-3])", re.ASCII)
NAMED_MONTH = re.compile(r"(?P<name>[a-z]+)\.?(?:[ /-]| de )(?P<year>\d{4})", re.ASCII)


class OfYear(NamedTuple):
    """A week or month. `span` is None if the label does not say which."""

    year: int
    number: int
    span: str | None

    def first_day(self, span: str) -> date | None:
        try:
            return date(self.year, self.number, 1) if span == "month" else date.fromisocalendar(*self[:2], 1)
        except ValueError:
            return None


def of_year(text: str) -> OfYear | None:
    text = unaccented(folded(text[:60]))
    if (match := NAMED_MONTH.fullmatch(text)) and match["name"] in MONTHS:
        return OfYear(int(match["year"]), MONTHS[match["name"]], "month")
    for match in filter(None, (own.fullmatch(text) for own in YEAR_AND_NUMBER)):
        year, number = int(match["year"]), int(match["number"])
        return OfYear(year + 2000 * (year < 100), number, "week" if match["word"] or number > 12 else None)
    return None


def of_short_years(texts: Collection[str]) -> dict[str, OfYear]:
    """'Nov-26' and '2652' have a year only if the others show it: months that differ, or weeks over New Year."""
    months = {
        text: match
        for text in texts
        if (match := SHORT_MONTH.fullmatch(unaccented(text))) and match[1] in MONTHS
    }
    found = {text: OfYear(2000 + int(own[2]), MONTHS[own[1]], "month") for text, own in months.items()}
    found |= {
        text: OfYear(2000 + int(text[:2]), int(text[2:]), "week")
        for text in texts
        if SHORT_WEEK.fullmatch(text)
    }
    years, numbers = sorted({own.year for own in found.values()}), {own.number for own in found.values()}
    is_telling = len(numbers) > len(years) if months else len(years) == 2 and max(numbers) > 40
    return found if found and len(found) == len(texts) and years[-1] - years[0] <= 1 and is_telling else {}


def without_remark(text: str) -> str:
    return REMARK.sub("", text, count=1)


def span_of(text: str) -> str | None:
    """How long a period of this name is, or one under this heading."""
    words = words_of(without_remark(text))
    spans = {INITIALS.get(word, word) for word in words} & set(SPANS)
    if spans:
        return spans.pop() if len(spans) == 1 else None
    if words and words[0] in WEEKDAYS:
        return "day"
    return "month" if words and words[0] in MONTHS else None


def stem_of(text: str) -> str:
    """What a numbered label has beside its number. 'W' and 'Week' are the same."""
    return " ".join(INITIALS.get(word, word) for word in words_of(text) if not word.isdigit()) or folded(
        re.sub(r"\d", "", text)
    )


def shape_of(cell: Any) -> str:
    """What the headings of a wide table's periods have in common."""
    text = as_text(cell)
    if isinstance(cell, date) or YEAR_FIRST.fullmatch(text) or PACKED_DATE.fullmatch(text):
        return "0 0 0"
    words = re.findall(r"[^\W\d]+|\d+", unaccented(folded(text)))
    shape = ("0" if word.isdigit() or word in MONTHS or word in WEEKDAYS else word for word in words)
    return " ".join("week" if re.fullmatch(WEEK_WORD, word) else word for word in shape)


def looks_like_period(cell: Any) -> bool:
    """By itself, which a bare number does not."""
    text = as_text(cell)[:60]
    if (
        isinstance(cell, date)
        or of_year(text)
        or any(own.fullmatch(text) for own in (YEAR_FIRST, PACKED_DATE))
    ):
        return True
    is_dated = (match := SLASHED.fullmatch(text)) and match[4]
    return bool(
        is_dated or ("0" in shape_of(text) and (span_of(text) or stem_of(text) in ("period", "p", "t")))
    )


def names_a_shift_or_day(text: str) -> bool:
    words = set(words_of(text))
    return bool(words & WEEKDAYS or words & SHIFTS or ("shift" in words and len(words) > 1))


def is_past_due(text: str) -> bool:
    return not any(map(str.isdigit, text)) and claim(text, "past_due", COLUMNS["past_due"][0]) is not None
