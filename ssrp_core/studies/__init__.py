"""Many calls of the planner: sweeps, comparisons and whole districts."""
