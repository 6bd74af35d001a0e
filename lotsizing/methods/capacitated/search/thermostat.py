"""The temperature, set so that the search is as lively as its place in the round calls for.

Liveliness is the mean change of cost in a step, in temperatures. Plans of every shape take their form within much
the same range of it, while the temperatures for that differ tenfold, even in terms of a lot's cost.
"""

import numpy as np

HOT, COOL, COLD = 0.12, 0.012, 0.002
"""Liveliness at the start of a round, at the heat COOL_AT, and at the end. Plans take their form in the first part."""
COOL_AT = 0.25
FIRST_GUESSES = (0.012, 0.04, 0.3)
"""At the temperatures for those, from cold to hot, as shares of a lot's cost."""
MOST_COOLER, MOST_HOTTER = 3.0, 10.0
"""How far from that guess it may go. A problem with few plans is never lively, and one with many ties always is."""
GAIN, LARGEST_MISS = 0.15, 3.0


class Thermostat:
    """`heat` falls from 1 to 0 through a round."""

    def __init__(self) -> None:
        self._correction = 1.0

    def temperature(self, heat: float, lot_cost: float) -> float:
        return self._correction * lot_cost * _at(heat, FIRST_GUESSES)

    def adjust(self, heat: float, liveliness: float) -> None:
        wanted = _at(heat, (COLD, COOL, HOT))
        miss = wanted / min(max(liveliness, wanted / LARGEST_MISS), wanted * LARGEST_MISS)
        self._correction = min(max(self._correction * miss**GAIN, 1 / MOST_COOLER), MOST_HOTTER)


def _at(heat: float, values: tuple[float, float, float]) -> float:
    return float(np.exp(np.interp(heat, (0.0, COOL_AT, 1.0), np.log(values))))
