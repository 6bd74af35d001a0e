"""Methods for capacitated problems."""
