"""One Pyomo formulation per module: `build` makes the model and `read_lots` reads its solution."""
