"""Guo and Samaranayake's method. `method.py` is its table of contents."""
