"""Methods for discrete problems."""
