"""The names of sheets, columns and settings, with what people also call them and what they mean."""

import re

from lotsizing.io.sheets.placement import (
    ALL_FIELDS,
    CALENDAR_FIELDS,
    ITEM_FIELDS,
    LINE_STATE,
    LOT_SHEETS,
    RATE_FIELDS,
    SETUP_FIELDS,
    SINGLE_FIELDS,
    TABLE_SHEETS,
)
from lotsizing.io.sheets.words.text import word_set
from models.fields.field import Field, Flag, PeriodSet
from models.fields.numbers import Numbers
from models.fields.units import AMOUNT, MONEY, PERIOD, TIME

SHEETS = {
    "settings": "setting options parameters",
    "items": "item products product skus articles families",
    "demand": "demands orders order forecast sales",
    "periods": "",
    "capacity": "capacities calendar hours",
    "shifts": "shift_pattern shift_times",
    "exceptions": "holidays downtime closures shutdowns",
    "lines": "machines",
    "rates": "speeds routings line_items",
    "changeovers": "changeover setups",
    "setup_time": "setup_times changeover_time changeover_times changeover_hours",
    "setup_cost": "setup_costs changeover_cost changeover_costs",
    **{name: ALL_FIELDS[name].headings for name in (*LOT_SHEETS, *TABLE_SHEETS, "limits", "components")},
    "allowed_changeovers": "",
    "forbidden_changeovers": "",
    "stock": "",
    "jobs": "",
    "lots": "plan",
    "lost": "",
    "scrapped": "",
    "summary": "",
    "help": "readme read_me notes",
}
SHEET_PATTERNS = {
    "items": "item description|value|cost?",
    "demand": "demand|order item|quantity|plan|line?; demand order",
    "capacity": "capacity|calendar line|shift|working|production|available|plan?; shift plan?; "
    "available|working|line|production|shift time|hours|horas|stunden; horas; stunden; available",
    "exceptions": "holiday; downtime planned?; ausnahmen; excecoes; excepciones",
    "lines": "line production?",
    "rates": "rate production|line|item?; routing line?; cycle time",
    "changeovers": "setup family|item|sequence?; sequence",
    "setup_time": "setup time|minutes|minuten|minutos|horas|stunden",
    "allowed_changeovers": "allowed setup|sequence?",
    "forbidden_changeovers": "forbidden setup|sequence?",
    "stock": "stock holding|item|available|level|levels|quantity?",
    "components": "bom",
    "settings": "general",
    "help": (
        "note; legend; legende; legenda; leyenda; instructions; info; hilfe; anleitung; ajuda; ayuda; "
        "instrucoes; instrucciones"
    ),
}
"""Patterns are in the words of the glossary, in any order. Each word with a ? may be absent."""
PATTERNS = {
    "item": "item id?; id; item name",
    "family": "family item|setup? id|name?",
    "line": "line production? id|name?",
    "period": "due|demand date|week|day|month|period supply?; due; period|week|month|day "
    "id|initial|calendar|plan|ending?; "
    "date initial|working?; week date initial|ending?; year week|month",
    "quantity": "quantity order|demand|due?; demand; order quantity|amount",
    "open_quantity": "open quantity? order|demand?",
    "delivered": "delivered quantity?",
    "past_due": "overdue quantity|order|demand?",
    "initial_stock": "stock initial|available|open? quantity|level|open|holding?; initial open",
    "holding_cost": "cost holding|stock unit|item?; cost holding stock; holding rate; holding cost rate",
    "backlog_cost": "overdue cost",
    "units_per_hour": "rate production|line|capacity? item|quantity?",
    "unit_time": "cycle time production?; time unit|piece|line production?; cycle; production time",
    "unit_cost": "production cost unit?",
    "min_lot": "min lot|batch|production size|quantity?",
    "max_lot": "max lot|batch|production size|quantity?",
    "lot_multiple": "multiple lot|order?",
    "safety_stock": "safety stock quantity|level?",
    "capacity": "capacity available|production|line? time?; time available|working|production|line|id?",
    "overtime_limit": "overtime max|available|limit? time?",
    "overtime_cost": "overtime cost|rate|premium hourly?",
    "setup_time": "setup time?",
    "setup_cost": "setup cost",
    "cost_per_hour": "hourly cost setup|line|downtime? rate?; hourly|cost rate setup; stundensatz; ruststundensatz",
    "initial_setup": "initial setup|item; initial setup item; setup zustand initial?",
    "from": "from item|family? id?",
    "to": "to item|family? id?",
    "allowed": "allowed setup?",
    "price_unit": "divisor price",
    "base_quantity": "divisor quantity id?",
    "unit": "unit quantity|time|stock|order|demand|id?",
}
"""What columns are called besides. Of two headings, the one that fits an earlier pattern wins."""

RUN_TIMES = {"min_lot": "min_run_time", "max_lot": "max_run_time"}
"""A lot limit may be given as the time that it takes."""
ERP_NAMES = {"B1_LM": "min lot", "BSTMI": "min lot", "BSTMA": "max lot", "BSTRF": "lot multiple"}
"""Of TOTVS and SAP. They are too short to be known by their words."""


def _meaning(field: Field) -> str:
    if isinstance(field, Flag | PeriodSet):
        return f"yes: {field.help[0].lower()}{field.help[1:]}"
    word = isinstance(field, Numbers) and field.null_word and f" '{field.null_word}': {field.null}."
    return field.help + (word or "")


_COLUMNS = {
    **{
        name: (field.headings, _meaning(field))
        for name, field in ALL_FIELDS.items()
        if name not in ("demand", "limits", "components", "calendar", "shifts", *LOT_SHEETS)
    },
    "setup_time": ("changeover_time", "The changeover's time. 'forbidden': it is not allowed."),
    "setup_cost": ("changeover_cost", "The changeover's cost."),
    "item": (
        "product sku article material code item_code product_code item_no part",
        "The item's name or code.",
    ),
    "family": ("group product_family", "Items of a family share their changeovers."),
    "units_per_hour": ("rate speed", "Instead of unit_time."),
    **{time: ("", f"Instead of {name}: the time that it takes.") for name, time in RUN_TIMES.items()},
    "period": ("week month day date due due_date delivery_date", "A label such as 'Week 9', or a date."),
    "quantity": ("qty demand amount units order_quantity", "How many units."),
    "line": ("machine resource", "The line's name. Empty: all lines."),
    "cost_per_hour": (
        "setup_cost_per_hour changeover_cost_per_hour",
        "Prices each changeover that has no cost of its own.",
    ),
    "from": ("from_item from_family from_product", "The item or family that ran before."),
    "to": ("to_item to_family to_product", "The item or family that runs next."),
    "job": ("name", "The job's name."),
    "open_quantity": ("", "What is still to be delivered. It takes the place of quantity."),
    "delivered": ("", "What has been delivered. It is taken off the quantity."),
    "past_due": ("", "What was due before the first period."),
    "year": ("", "The year of the week or month."),
    "allowed": ("", "no: the changeover is forbidden."),
    "price_unit": ("", "How many units the price is for."),
    "base_quantity": ("", "How many units the unit_time, or a component's quantity, is for."),
    "unit": ("", "The unit of the row's numbers."),
    **dict.fromkeys(("label", "start", "end", "batch", "machine", "waits_for", "planned_in"), ("", "")),
    "starts_at": ("", "The date and time at which the period begins."),
    "ends_at": ("", "That at which it ends. Only the last period needs it."),
}
COLUMNS = {name: (f"{own};{PATTERNS.get(name, '')}", about) for name, (own, about) in _COLUMNS.items()}
"""Each column's other headings, then its patterns after a ;, and its meaning."""

CHANGEOVER_COLUMNS = COLUMNS | {
    name: (f"{ALL_FIELDS[name].headings};{PATTERNS[name]};{name.removeprefix('setup_')}", COLUMNS[name][1])
    for name in SETUP_FIELDS
}
"""Where nothing else has a time or a cost, those words will do."""
STOCK_COLUMNS = COLUMNS | {
    "initial_stock": (f"{COLUMNS['initial_stock'][0]}; available quantity?; quantity; open", "")
}
FIRST_VERSION_COLUMNS = COLUMNS | {"lot_multiple": ("multiple batch_size", COLUMNS["lot_multiple"][1])}
"""Format version 1 has no field `batch_size`, and that heading stands for `lot_multiple`."""
COMPONENT_COLUMNS = {
    "item": ("parent product parent_item; item|parent id?", "The item that is made."),
    "component": (
        "ingredient material child component_item; component id?",
        "An item that it takes out of stock.",
    ),
    "quantity": ("qty amount per_unit quantity_per_unit", "For each unit made."),
    "lead_time": (
        "lead lead_time_periods lead_time_days lead_time_weeks lead_time_months",
        "Whole periods by which the component is taken sooner. Empty: 0.",
    ),
}

SHIFT_COLUMNS = {
    "line": (COLUMNS["line"][0], "Lines, with ; between. Empty: all."),
    "days": (
        "day date weekday weekdays tag tage wochentag wochentage datum dia dias día días data fecha",
        "Such as 'Mon-Fri' or 'Mon; Wed', or one date.",
    ),
    "start": (
        "starts starts_at start_time start_date from begin begins von beginn início inicio de desde",
        "A time of day, such as 06:00. Without days: a date, with or without a time.",
    ),
    "end": (
        "ends ends_at end_time end_date to until finish bis ende fim fin até hasta",
        "Likewise. A time that is not after the start is on the next day, and a date includes its whole day.",
    ),
    "first_day": ("valid_from", "The first date on which a row of weekdays holds."),
    "last_day": ("valid_to valid_until", "The last such date."),
    "working": ("", "In exceptions, yes: it is an extra shift, and no stop."),
}
PERIOD_COLUMNS = COLUMNS | {
    "starts_at": ("start start_date from", COLUMNS["starts_at"][1]),
    "ends_at": ("end end_date to", COLUMNS["ends_at"][1]),
}
"""Only beside shifts do these plain headings give the calendar."""

LIST_SEPARATORS = re.compile(r"[;,\n]")
LIMIT_COLUMNS = {
    "name": ("limit", "Rows of the same name make one limit."),
    "of": ("what measure", "made, stock, hours, changeovers, changeover_hours or running."),
    "items": (
        f"item {_COLUMNS['item'][0]} products family applies_to",
        "Items or families, with ; between. Empty: all.",
    ),
    "weight": ("weights factor per_unit", "What a unit of this row's items counts. Empty: 1."),
    "lines": (f"line {_COLUMNS['line'][0]} machines", "The lines that are summed. Empty: all."),
    "periods": (
        f"period {_COLUMNS['period'][0]} weeks when",
        "Such as 'Week 2; Week 4 to Week 6'. Empty: all.",
    ),
    "total": ("in_total", "yes: it holds for the sum of its periods, not for each."),
    "at_most": ("max maximum", "The upper level, in this row's periods."),
    "at_least": ("min minimum", "The lower level. It goes with made, stock and hours."),
    "cost": ("penalty", "Per unit beyond a level. Empty: it may not be broken."),
}

ITEM_DEFAULTS = {
    name: COLUMNS[name][1] + " For items without their own."
    for name in (*ITEM_FIELDS["capacitated"], *RATE_FIELDS, "units_per_hour", *RUN_TIMES.values())
}
SETTINGS = {
    **{name: COLUMNS[name][1] for name in ("initial_setup", *LINE_STATE, "cost_per_hour")},
    **{name: COLUMNS[name][1] + " For periods without their own." for name in CALENDAR_FIELDS},
    **{name: COLUMNS[name][1] + " For changeovers without their own." for name in SETUP_FIELDS},
    "cold_starts": "Periods that begin with a start-up, such as 'Week 1; Week 3', or 'all'.",
    "version": "The format's version.",
    "kind": "capacitated, discrete or batch.",
    "name": "A title for reports.",
    **{name: COLUMNS[name][1] for name in SINGLE_FIELDS},
    **ITEM_DEFAULTS,
    "bucket": "day, week or month: how long a period is, and what dated orders are put into.",
    "first_period": "A label or a date. Earlier orders are past due.",
    "start_date": "The date on which the plan starts. With shifts, periods whose labels have no dates need it.",
    "daily_weeks": "With shifts: this many first weeks are planned day by day.",
    "later_orders": "skip: orders after the last period of the capacity are left out.",
    "unknown_items": "skip: rows of items that the sheet items lacks are left out.",
    "efficiency": "Such as 85 %: the share of each rate that is reached. Only a mapping gives it.",
    "struck_cells": "skip or count: what becomes of numbers that are struck through.",
    "time_unit": "Such as minutes: the unit of the problem, and of each time that names none.",
    "quantity_unit": "Such as pallets: the unit of the problem, and of each quantity that names none.",
    "decimal": "point or comma, where 1,234 could be read both ways.",
    "date_order": "day_first or month_first, where 03/04/2027 could be read both ways.",
}

UNITS = {
    **{name: field.unit for name, field in ALL_FIELDS.items() if isinstance(field, Numbers)},
    **dict.fromkeys(("quantity", "open_quantity", "delivered", "past_due"), AMOUNT),
    "units_per_hour": AMOUNT / TIME,
    "cost_per_hour": MONEY / TIME,
    **dict.fromkeys(RUN_TIMES.values(), TIME),
    "lead_time": PERIOD,
    "downtime": TIME,
    "limit on hours": TIME,
    "limit on units": AMOUNT,
}
"""What each column of numbers counts."""
FLAGS = {
    **dict.fromkeys(
        ("yes", "true", "y", "1", "ja", "j", "wahr", "sim", "sí", "si", "s", "ok", "✓", "✔"), True
    ),
    **dict.fromkeys(("no", "false", "n", "0", "nein", "falsch", "não", "nao", "✗", "✘"), False),
}
NEVER: tuple[str, ...] = (
    "never",
    "forbidden",
    "x",
    "no",
    "not allowed",
    "nie",
    "nein",
    "verboten",
    "nunca",
    "não",
    "proibido",
)
NEVER += ("prohibido",)
TOTALS = ("total", "totals", "sum", "grand_total", "subtotal", "summe", "gesamt")
CARRIED = "info: "
"""Before a heading, it says that the column is not for planning."""
HARMLESS_WORDS = word_set(
    "id item name description note customer family total value price weight year date line status "
    "priority ean account gtin upc barcode plant site warehouse location position pos row "
    "rank abc margin colour "
    "color werk filial planta centro version revision index"
)
"""A column of numbers with one of these in its heading describes or totals, and does not bear on a plan."""
PAST_WORDS = word_set(
    "old previous from last history backup copy archive alt kopie antigo antiguo copia closed delivered"
)
"""A sheet with one of these in its name is not of this plan."""
LOT_COLUMNS: tuple[str, ...] = ("period", "label", "line", "item", "quantity", "start", "end", "waits_for")
LOT_COLUMNS += ("starts_at", "ends_at", "planned_in")
JOB_COLUMNS = ("job", "family", "machine", "batch", "start", "end")
PLAN_COLUMNS = (*LOT_COLUMNS, *JOB_COLUMNS)
