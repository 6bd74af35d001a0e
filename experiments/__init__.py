"""The papers' tables and our benchmarks. Run `python -m experiments.run` to list them."""
