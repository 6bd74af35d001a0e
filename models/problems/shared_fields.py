"""The fields that several kinds of problem have. A kind that reads one otherwise changes its copy."""

from models.fields.field import BY_ITEM, BY_ITEM_AND_PERIOD, BY_PAIR, Choice, ItemName
from models.fields.numbers import Numbers
from models.fields.units import AMOUNT, MONEY, PERIOD, TIME

DEMAND = Numbers(BY_ITEM_AND_PERIOD, unit=AMOUNT, required=True, help="Due when the period ends.")
HOLDING_COST = Numbers(
    BY_ITEM,
    unit=MONEY / AMOUNT / PERIOD,
    required=True,
    help="Per unit in stock at the end of a period, the last too.",
    headings="holding stock_cost",
)
SETUP_TIME = Numbers(
    BY_PAIR,
    unit=TIME,
    required=True,
    by_target_too=True,
    help="The changeover's time.",
    headings="time hours duration changeover_time minutes",
)
SETUP_COST = Numbers(
    BY_PAIR,
    unit=MONEY,
    required=True,
    by_target_too=True,
    help="The changeover's cost.",
    headings="cost changeover_cost",
)
INITIAL_SETUP = ItemName(
    help="The item that the line is set up for at the start. Without one it starts in any, for free.",
    headings="current_item",
)
IDLE = Choice(options=("keeps_setup", "loses_setup"), help="What idle time does: keeps_setup or loses_setup.")
STARTUP_TIME = Numbers(BY_ITEM, unit=TIME, default=0, help="The time to start the item on an idle line.")
STARTUP_COST = Numbers(BY_ITEM, unit=MONEY, default=0, help="The cost to start the item on an idle line.")
