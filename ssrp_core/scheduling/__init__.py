"""Many schools, arrays in and out: their runs, and the buses that drive them.

Both halves of the day are held as mornings. An afternoon comes with its clock and every street
reversed.
"""
