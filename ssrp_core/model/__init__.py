"""Frozen data: rosters, assignments, plans and findings."""
