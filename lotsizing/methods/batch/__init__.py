"""Batch sequencing: the conversions from the DLSP, and the algorithms of Jordan and Drexl, and of Jordan."""
