"""FS, the sequence-related model for non-triangular setups (Guimarães, Klabjan and Almada-Lobo, section 2.1).

| Paper | Here |
|---|---|
| X(i, t, l) | `serves[i, t, l]` |
| W(t, s) | `uses[s, t]`, for the sequence `pools[t][s]` |
| U(i, t), Y(i, t), Z(i, t) | `set_up[i, t]`, `entries[i, t]`, `carried[i, t - 1]` |

W is binary. Remark 2 says that it need not be, but a mix of a cheap, slow sequence and a dear, quick one has
the same U, Y and Z as either. Over a pool, as opposed to all sequences, the model is a restriction.
The rows are written in `hybrid`, of which FS is the case with sequences in every period.
"""

from pyomo.core import ConcreteModel

from models.formulations import hybrid
from models.problems.capacitated import CapacitatedProblem

read_lots = hybrid.read_lots


def build(problem: CapacitatedProblem, prune: bool = True) -> ConcreteModel:
    return hybrid.build(problem, prune, sequence_periods=problem.n_periods)
