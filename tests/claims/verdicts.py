"""What several tests ask of a checked paper."""


def undecided(dossier):
    """Give the ids of the claims on which nothing was learnt."""
    return {claim.id for claim in dossier.ledger.claims.values() if not claim.is_decided}
