"""Pose a school's problem, solve it, and measure an assignment into a plan."""
