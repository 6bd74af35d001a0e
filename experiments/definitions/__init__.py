"""One module per experiment, named as the experiment is. Each defines `EXPERIMENT`."""
