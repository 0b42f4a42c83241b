"""Printed formulas. formula_entries.py reads them, and judge.py gives each reading a verdict."""
