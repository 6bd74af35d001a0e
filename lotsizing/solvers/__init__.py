"""The one place that talks to solvers. No other knows an option's name or a status code."""
