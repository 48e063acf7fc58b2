"""A table of students to a roster."""
