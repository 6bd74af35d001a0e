"""Families of constraints, each written once, from which the formulations are assembled."""
