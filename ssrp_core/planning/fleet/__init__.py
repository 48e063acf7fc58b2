"""Pose a district to the fleet search, and measure what it finds into a fleet."""
