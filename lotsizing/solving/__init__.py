"""One solve, whatever its method: settings, presolve, the best plan and bound, progress."""
