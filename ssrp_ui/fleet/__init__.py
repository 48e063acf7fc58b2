"""The District page: one fleet for every school."""
