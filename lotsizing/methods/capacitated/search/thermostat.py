"""The temperature, set so that the search is as lively as its place in the round calls for.

Liveliness is the mean change of cost in a step, in temperatures. Plans of every shape take their form within much
the same range of it, while the temperatures for that differ tenfold, even in terms of a lot's cost.
"""

HOT, COLD = 0.09, 0.003
"""Liveliness at the start and the end of a round. Livelier explores more, and takes longer to settle."""
FIRST_HOT, FIRST_COLD = 0.3, 0.015
"""The first guess at the temperatures for those, as shares of a lot's cost."""
MOST_COOLER, MOST_HOTTER = 3.0, 10.0
"""How far from that guess it may go. A problem with few plans is never lively, and one with many ties always is."""
GAIN, LARGEST_MISS = 0.15, 3.0


class Thermostat:
    """`heat` falls from 1 to 0 through a round."""

    def __init__(self) -> None:
        self._correction = 1.0

    def temperature(self, heat: float, lot_cost: float) -> float:
        return float(self._correction * lot_cost * FIRST_COLD * (FIRST_HOT / FIRST_COLD) ** heat)

    def adjust(self, heat: float, liveliness: float) -> None:
        wanted = COLD * (HOT / COLD) ** heat
        miss = wanted / min(max(liveliness, wanted / LARGEST_MISS), wanted * LARGEST_MISS)
        self._correction = min(max(self._correction * miss**GAIN, 1 / MOST_COOLER), MOST_HOTTER)
