"""Small groups of settings, one for each layer. `Settings` is all of them together."""
