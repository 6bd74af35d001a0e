"""Which items share a colour: those of a family. It is the same in every chart."""

from colorsys import hls_to_rgb
from typing import NamedTuple

import numpy as np

from models.problems.batch import BatchProblem
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import Problem
from preprocessing.families import family_numbers

PALETTE = ("#7fa6d3", "#f5ab63", "#86c17d", "#ea8a8b", "#8fcfca", "#efd267", "#c69fbc", "#ffb8c0", "#bd9d8b")
"""Light enough to write on."""
MOST_COLOURS = 16
"""More items than this cannot be told apart by colour."""
NO_FAMILY = "no family"


class Groups(NamedTuple):
    names: list[str]
    of_item: list[int]
    are_families: bool


def groups_of(problem: Problem) -> Groups:
    """The user's families. Without them each item, or if those are many, the families that the changeovers show."""
    names = list(problem.families if isinstance(problem, BatchProblem) else problem.items)
    families = [problem.details.items.get(name, {}).get("family", "") for name in names]
    if not any(families) and len(names) > MOST_COLOURS and isinstance(problem, CapacitatedProblem):
        families = _by_changeovers(problem)
    if not any(families):
        return Groups(names, list(range(len(names))), False)
    numbers = {name: k for k, name in enumerate(dict.fromkeys(own or NO_FAMILY for own in families))}
    return Groups(list(numbers), [numbers[own or NO_FAMILY] for own in families], True)


def _by_changeovers(problem: CapacitatedProblem) -> list[str]:
    """Each goes by its first item. An item takes the family that it has on the first line on which it has one."""
    families = [""] * problem.n_items
    for line in problem.lines:
        items = np.array([i for i in np.flatnonzero(line.runs) if not families[i]], dtype=int)
        among = np.ix_(items, items)
        sizes = line.setup_cost[among] if line.setup_cost[among].any() else line.setup_time[among]
        numbers = (
            family_numbers(np.where(line.allowed[among], sizes, np.inf)) if len(items) > 1 else items * 0 - 1
        )
        for number in range(numbers.max(initial=-1) + 1):
            members = items[numbers == number].tolist()
            for i in members:
                families[i] = f"{problem.items[members[0]]} and {len(members) - 1} like it"
    return families


def colour(group: int) -> str:
    """Past the palette, golden-angle hues keep neighbours apart."""
    if group < len(PALETTE):
        return PALETTE[group]
    red, green, blue = hls_to_rgb(group * 0.381966 % 1, (0.68, 0.75, 0.82)[group % 3], 0.55)
    return f"#{round(red * 255):02x}{round(green * 255):02x}{round(blue * 255):02x}"
