"""The papers' tables and our benchmarks. Run `python -m experiments.run` to list them."""

from experiments.experiment import Experiment, Instance, Scope, Trial
from experiments.results import load
from experiments.summaries import performance_profile

__all__ = ["Experiment", "Instance", "Scope", "Trial", "load", "performance_profile"]
