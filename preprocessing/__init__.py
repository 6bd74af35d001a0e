"""Arrays in, arrays out: what can be worked out before a model is built."""
