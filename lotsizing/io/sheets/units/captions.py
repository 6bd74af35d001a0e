"""What a title, a corner cell, a footnote or a sheet's name says of the units of a table's fields."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lotsizing.io.sheets.faults import Place
from lotsizing.io.sheets.words.glossary import SYNONYMS, words_of
from lotsizing.io.sheets.words.measures import UNSTATED, Measure, measure_of
from lotsizing.io.sheets.words.phrases import Mark, Phrase, parse
from lotsizing.io.sheets.words.text import unaccented, word_set
from models.fields.units import AMOUNT, TIME, Unit

CLAUSE_END = re.compile(r"[;\n|]|[.,] (?![^(]*\))(?!per |pro |je |por |in |em |en )", re.IGNORECASE)
AND = re.compile(r" (?:and|und|e|y|&) ")
SUBJECTS = {
    **{word: word for word in ("setup", "holding", "stock", "capacity", "demand", "rate", "overtime", "lot")},
    **{word: word for word in ("startup", "safety", "receipt", "shelf", "lead")},
    **{"order": "demand", "cycle": "rate", "available": "capacity", "working": "capacity", "batch": "lot"},
}
"""The words by which a sentence names the fields that it speaks of."""
OTHER_SUBJECTS = {
    "unit_time": "rate",
    "units_per_hour": "rate",
    "cost_per_hour": "setup",
    "backlog_cost": "backlog",
}
ALL = {"all", "alle", "todo", "toda", "todos", "todas"}
EVERYTHING = {*ALL, "quantity"}
ABOUT_NUMBERS = {*EVERYTHING, "time", "value", "cost", "unit", "figures", "from", "to"}
"""Without one of these or a subject, a letter in brackets is no unit."""
ABOUT_OTHER_THINGS = {"meeting", "meetings", "agenda", "see"}

WORKING_OUT = re.compile(
    r"\b(convert(?!ed (in)?to)|multipl[iy]|divid|formerly|previously|used to|umgerechnet aus|geteilt)",
    re.IGNORECASE,
)
"""Such a text tells how the numbers were made, and its unit may be the one that they had before."""
PLAIN_WORDS = word_set(
    "given stated expressed shown measured entered numbers always angaben angegeben sind sao son estao"
)
"""Beside these and those of the glossary, a word in another sheet's text makes it a story."""


class Caption(NamedTuple):
    text: str
    place: Place
    is_heading: bool = False
    """Whether it is as terse as one, so that any word that can be a unit is."""
    is_elsewhere: bool = False
    """Whether it stands in another sheet, such as one of notes."""


class Statement(NamedTuple):
    phrase: Phrase
    subjects: frozenset[str]
    caption: Caption
    is_hearsay: bool = False

    @property
    def strength(self) -> tuple[bool, bool, Mark]:
        return not self.caption.is_elsewhere, bool(self.subjects), self.phrase.mark


def statements_in(captions: Iterable[Caption]) -> list[Statement]:
    """The surest first."""
    found = []
    for caption in captions:
        for clause in _clauses(caption.text):
            parsed = parse(clause)
            words = {*parsed.words, *parsed.remarks}
            subjects = frozenset(SUBJECTS[word] for word in words & SUBJECTS.keys())
            is_general = words & EVERYTHING and (not subjects or "quantity" in words)
            is_about_numbers = bool(caption.is_heading or subjects or not words or words & ABOUT_NUMBERS)
            is_story = caption.is_elsewhere and len(story_words(clause)) > 1
            is_hearsay = bool(WORKING_OUT.search(caption.text)) or is_story
            found += [
                Statement(phrase, frozenset() if is_general else subjects, caption, is_hearsay)
                for phrase in parsed.phrases
                if (is_about_numbers or len(str(phrase)) > 1) and words.isdisjoint(ABOUT_OTHER_THINGS)
                if not caption.is_elsewhere or (is_about_numbers and _ends(clause, phrase))
            ]
    return sorted(found, key=lambda own: own.strength, reverse=True)


def story_words(text: str) -> set[str]:
    """Those that a mere statement of units has no use for."""
    parsed = parse(text)
    words = {*parsed.words, *parsed.remarks} - {*SYNONYMS, *ABOUT_NUMBERS, *PLAIN_WORDS}
    return {word for word in words if not word.isdigit()}


def _ends(clause: str, phrase: Phrase) -> bool:
    """Running text is taken at its word only where that is plain."""
    return phrase.mark > Mark.WEAK and unaccented(clause).rstrip(" .)").endswith(phrase.tokens[-1])


def _clauses(text: str) -> Iterator[str]:
    for clause in CLAUSE_END.split(text[:2000]):
        parts = AND.split(clause)
        is_list = all(any(own.mark for own in parse(part).phrases) and parse(part).words for part in parts)
        yield from parts if is_list else [clause]


def subjects_of(name: str) -> set[str]:
    return {SUBJECTS[word] for word in words_of(name) if word in SUBJECTS} | {OTHER_SUBJECTS.get(name, name)}


def measure_in(statement: Statement, name: str, unit: Unit) -> Measure | None:
    """None if it does not speak of this field."""
    phrase, is_named = statement.phrase, not statement.subjects.isdisjoint(subjects_of(name))
    measure = measure_of(phrase, unit) if is_named or not statement.subjects else None
    if measure is None or statement.caption.is_heading:
        return measure
    if not phrase.above and phrase.per_scale != 1 and not unit.amount:  # as in 'Capacity per 2 shifts'
        return None
    if (
        not phrase.above and unit.period >= 0 and "standard" not in parse(statement.caption.text).words
    ):  # as in 'Orders per week'
        measure = measure._replace(span=None)
    is_cost = unit.period < 0 and measure.span
    is_last = measure.time == "minute" and statement.caption.text.casefold().rstrip(" .").endswith("min")
    if phrase.mark == Mark.WEAK and not (is_named and (is_cost or is_last)):
        return None
    if unit == TIME and not (is_named and name == "capacity"):
        measure = measure._replace(
            amount=None, amount_scale=measure.amount_scale if name == "capacity" else None
        )
    elif not (is_named or phrase.below or unit == AMOUNT):
        # 'In pallets' or 'in thousands' speaks of quantities, and of a rate or a cost only if it names them.
        scale = measure.scale if measure.money else None
        measure = Measure(time=measure.time if unit.time > 0 else None, money=measure.money, scale=scale)
    return None if measure == UNSTATED else measure
