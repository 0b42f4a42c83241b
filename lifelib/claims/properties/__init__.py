"""Printed values of properties (value_entries.py), and claimed shapes (shape_entries.py)."""
