"""Between the planner's world and the solver's: students to arrays, and tours to a plan."""
