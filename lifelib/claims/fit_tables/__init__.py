"""Printed tables of fits. fit_entries.py reads them, and printed_fit.py judges each fit."""
