"""Verdicts for a reader: in the terminal, in a report, and on a chapter's page.

`findings.py` sorts the claims, and `wording.py` writes their sentences. `review.py` lays those out
for `lifelib check`, and `equations.py`, `verdict_tables.py` and `errata.py` for a chapter.
"""
