"""Judge a plan from the roster, the streets and its settings alone."""
