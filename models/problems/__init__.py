"""The problem and plan types, and what follows from their numbers alone."""
