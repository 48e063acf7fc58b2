"""What every layer may use: arrays, files, limits, units, caching and compiling."""
