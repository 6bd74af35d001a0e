"""Seeded random problems, as the papers describe them."""

from lotsizing.generators.capacitated import james, kovacs, with_shortcuts
from lotsizing.generators.plants import drinks

__all__ = ["drinks", "james", "kovacs", "with_shortcuts"]
