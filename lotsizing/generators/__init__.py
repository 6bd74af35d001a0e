"""Seeded random problems, as the papers describe them."""

from lotsizing.generators.batch import cattrysse, fleischmann, jobs, salomon_triangular
from lotsizing.generators.capacitated import james, kovacs, with_shortcuts
from lotsizing.generators.discrete import pigment, salomon
from lotsizing.generators.plants import drinks
from lotsizing.generators.varied_plants import varied

__all__ = [
    "cattrysse",
    "drinks",
    "fleischmann",
    "james",
    "jobs",
    "kovacs",
    "pigment",
    "salomon",
    "salomon_triangular",
    "varied",
    "with_shortcuts",
]
