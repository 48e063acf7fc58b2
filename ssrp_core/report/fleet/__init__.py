"""A fleet in words, tables and documents."""
