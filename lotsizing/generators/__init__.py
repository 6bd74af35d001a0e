"""Seeded random problems, as the papers describe them."""

from lotsizing.generators.capacitated import kovacs

__all__ = ["kovacs"]
