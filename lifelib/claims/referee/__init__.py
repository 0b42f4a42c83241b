"""`lifelib check`: from a file that describes a paper to a ledger and a report."""
