"""The planning rules of capacitated problems, one to a file. `rule` says what a file holds."""
