"""What a planner does round a solve: keep, roll, compare, and ask why there is no plan."""
