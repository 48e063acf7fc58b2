"""Ruin and recreate over stops, riders, routes and the alternate mode together.

A rider belongs to a bus rather than to a stop, and boards at whichever of its stops is nearest. So
a stop can go as soon as every rider of its bus has another in range.
"""
