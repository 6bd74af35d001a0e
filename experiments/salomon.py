"""The grid of Salomon et al., section 4."""

from collections.abc import Iterator, Sequence
from itertools import product

from experiments.experiment import Instance

SETS = ("I", "II", "III", "IV")
SIZES = [(items, periods) for periods in (20, 40, 60) for items in (3, 5, 10)]
UTILISATIONS = (0.5, 0.55, 0.6, 0.65, 0.7, 0.75)
PAPER_LIMIT = 1200


def instances(
    sets: Sequence[str] = SETS,
    sizes: Sequence[tuple[int, int]] = SIZES,
    utilisations: Sequence[float] = UTILISATIONS,
    replicates: int = 5,
) -> Iterator[Instance]:
    for name, (items, periods), utilisation, seed in product(sets, sizes, utilisations, range(replicates)):
        arguments = {
            "items": items,
            "periods": periods,
            "utilisation": utilisation,
            "problem_set": name,
            "seed": seed,
        }
        yield Instance("lotsizing.generators.salomon", arguments)
