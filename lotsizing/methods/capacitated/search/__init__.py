"""The compiled search for capacitated problems.

Simulated annealing changes the order of items on each line: within periods (`moves`), or as one sequence of runs that
slide across them (`run_moves`). Every change is priced exactly, by re-solving the lot sizes as a network flow from the
last basis (`simplex`). Whole batches are part of the state (`schedule`). Added rows stand beside the network
(`side_rows`, `side_simplex`), and their whole variables in `wholes`. Between slices, `annealer` has the `thermostat`,
the `penalties` of broken rules and the `move_mix` follow what the search measured.
"""
