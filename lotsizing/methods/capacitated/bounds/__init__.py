"""Lower bounds for capacitated problems, from the LP of the arc model with cuts."""
