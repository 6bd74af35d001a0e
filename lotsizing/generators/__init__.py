"""Seeded random problems, as the papers describe them."""

from lotsizing.generators.capacitated import james, kovacs, with_shortcuts
from lotsizing.generators.discrete import pigment, salomon
from lotsizing.generators.plants import drinks

__all__ = ["drinks", "james", "kovacs", "pigment", "salomon", "with_shortcuts"]
