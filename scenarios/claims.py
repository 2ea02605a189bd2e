"""Checking a scenario's claimed result against the twin."""

from collections.abc import Mapping
from decimal import Decimal

from twin import Disagreement, Timeline
from twin.checking.compare import TOLERANCE


def check_claims(timeline: Timeline, claims: Mapping[str, Decimal]) -> Disagreement | None:
    """A claim holds if the twin's figure rounds to it, at the digits given."""
    for quantity, claim in claims.items():
        truth: float = getattr(timeline, quantity)
        half_digit = float(Decimal(5).scaleb(int(claim.as_tuple().exponent) - 1))
        if not abs(float(claim) - truth) <= half_digit + TOLERANCE * abs(truth):
            return Disagreement(quantity, truth, float(claim))
    return None
