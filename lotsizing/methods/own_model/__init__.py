"""Solving a model from `build_model` as the user has left it, under its own objective.

`as_built` remembers the model, and `statement` is what it has become, as a matrix. Whichever method finds a plan,
`judge` gives it the model's values, or turns it down. `routes` says which methods run: for a discrete model,
`from_dp` and `discrete_windows` beside the solver.
"""
