"""The referee: from a paper's file to a ledger of verdicts. Start at `checking.py`.

`paper_file.py` reads the file into a `Dossier` of checks, and `workers.py` runs them. Each check
adds to the `Ledger` one `Claim` or more: a printed thing, our value for it, and the verdict.
"""
