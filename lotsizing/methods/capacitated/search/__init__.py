"""The compiled search for capacitated problems.

Simulated annealing changes the order of items on each line in each period (`moves`, `schedule`). Every
change is priced exactly, by re-solving the lot sizes as a network flow from the last basis (`simplex`).
Added rows stand beside the network (`side_rows`, `side_simplex`), and their whole variables in `wholes`.
Rules that are broken cost a penalty, which `annealer` and `row_weights` adjust.
"""
