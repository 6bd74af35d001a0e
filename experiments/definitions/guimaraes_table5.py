"""Guimarães et al., Table 5."""

from functools import partial

from experiments import guimaraes
from experiments.experiment import Experiment

PAPER = [
    (0.2, 1.06, 1.36),
    (0.76, 2.07, 1.57),
    (1.82, 2.2, 2.07),
    (2.74, 2.39, 2.84),
    (1.0, 2.15, 2.34),
    (3.39, 2.35, 2.52),
    (6.82, 2.67, 2.42),
    (9.79, 2.99, 3.24),
]

EXPERIMENT = Experiment(
    "Guimarães et al., Table 5: shortcut items and high setup cost",
    "Part of the grid: one instance of 15 items, 10 periods and utilisation 0.6; 60 s a run.",
    partial(guimaraes.shortcut_trials, theta=100),
    partial(guimaraes.shortcut_table, paper=PAPER),
)
