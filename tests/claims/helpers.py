"""What several tests of claims share."""

import pandas as pd


def table(cells, **shared):
    rows = pd.DataFrame(cells, columns=["parameter", "statistic", "printed"])
    return rows.assign(reading="clean", note="", table=1, row=rows.index + 1, **shared)


def undecided(dossier):
    """Give the ids of the claims on which nothing was learnt."""
    return {claim.id for claim in dossier.ledger.claims.values() if not claim.is_decided}
