"""`auto` for capacitated problems: the compiled search finds plans, and the arc model proves them.

Each part has one job, and the constants that steer it. Parts meet only in the run, which holds the best plan and
bound, and in the LP relaxation. `schedule` says who runs when.
"""
