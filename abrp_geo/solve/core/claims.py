"""The rule for scarce vehicles: those who need one have a claim on it over those who do not.

One person has a claim over another if the vehicles that are equipped for them are only some of
those that are equipped for the other, if one of the rest can carry the other, and if their class is
at least as urgent. While someone with a claim waits, a vehicle that could fetch them begins no trip
with only people who must give way. For a stretcher, it takes none of those at all.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

# The kernel holds a set of claims in the bits of one integer.
MOST_CLAIMS = 62


class Standing(NamedTuple):
    """What decides a pickup's claims. The sets are of kinds of vehicle."""

    rank: int
    # Those that have its kind of place and its equipment, and those that can really bring it in.
    equipped: frozenset[int]
    able: frozenset[int]
    has_stretcher: bool


class Claims:
    """The claims among some pickups. Each kind of claim is a bit, and a set of them an integer.

    `standings` has None for people who are aboard already.
    """

    def __init__(self, standings: Sequence[Standing | None]) -> None:
        distinct = [standing for standing in dict.fromkeys(standings) if standing]
        claimants = dict.fromkeys(standing._replace(able=frozenset()) for standing in distinct)
        kinds = [one for one in claimants if any(_prevails(one, other) for other in distinct)]
        bits = {kind: 1 << number for number, kind in enumerate(kinds[:MOST_CLAIMS])}
        made = {one: bits.get(one._replace(able=frozenset()), 0) for one in distinct}
        yielded = {
            one: sum(bit for kind, bit in bits.items() if _prevails(kind, one)) for one in distinct
        }
        self.count = len(bits)
        # By pickup: the claim that it makes, and those to which it gives way.
        self.makes = [made[one] if one else 0 for one in standings]
        self.yields = [yielded[one] if one else 0 for one in standings]
        # The claims that allow nobody to ride along.
        self.exclusive = sum(bit for kind, bit in bits.items() if kind.has_stretcher)

    def yielded_by(self, pickups: Iterable[int]) -> int:
        """Return the claims to which a trip with these pickups must give way."""
        by_all, by_any = -1, 0
        for pickup in pickups:
            by_all, by_any = by_all & self.yields[pickup], by_any | self.yields[pickup]
        return by_any & (by_all | self.exclusive)


def _prevails(one: Standing, other: Standing) -> bool:
    return (
        one.rank <= other.rank and one.equipped < other.equipped and not other.able <= one.equipped
    )
