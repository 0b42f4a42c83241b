"""Printed tables of a simulation. study_entries.py reads them, and reruns.py judges them."""
