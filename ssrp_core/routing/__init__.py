"""Arrays in, arrays out. Knows nothing of maps, files or the units on screen."""
