"""Files in, a roster out."""
