"""A bound at any size, from prices that split the problem into its items and its lines.

Each item plans its own lots (`items`). It pays for the hours that they take, and for a line's being set up: for the
item, and for its family. Each line sells those setups, and pays for its changeovers (`lines`). Whatever the prices,
the sum of these optima is a bound. `ascent` moves them towards where supply meets demand.

The items are those of `single_items`. It leaves out lot limits, ceilings and added rows.
A step takes time in proportion to the slots.
"""
