"""The plumbing behind `preprocessing.jit`. No other code knows numba's insides."""
