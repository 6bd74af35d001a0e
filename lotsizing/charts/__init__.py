"""One chart per module, each a plotly figure."""
