"""What the formulations share: groups of constraints, their big Ms, and reading a solution."""
