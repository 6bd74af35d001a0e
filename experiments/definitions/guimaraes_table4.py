"""Guimarães et al., Table 4."""

from functools import partial

from experiments import guimaraes
from experiments.experiment import Experiment

PAPER = [
    (0.0, 0.22, 0.45),
    (0.0, 0.53, 0.67),
    (0.0, 0.39, 0.31),
    (0.04, 0.6, 0.47),
    (0.02, 1.6, 1.4),
    (0.03, 1.57, 1.81),
    (0.46, 2.25, 2.12),
    (0.25, 2.3, 2.26),
]

EXPERIMENT = Experiment(
    "Guimarães et al., Table 4: shortcut items and low setup cost",
    "Part of the grid: one instance of 15 items, 10 periods and utilisation 0.6; 60 s a run.",
    partial(guimaraes.shortcut_trials, theta=50),
    partial(guimaraes.shortcut_table, paper=PAPER),
)
