"""A count of people by how they travel."""

from typing import NamedTuple


class People(NamedTuple):
    """Some people. Companions are on foot too, but are not counted under `walking`."""

    walking: int = 0
    wheelchairs: int = 0
    stretchers: int = 0
    companions: int = 0

    @property
    def total(self) -> int:
        """The number of them all."""
        return sum(self)

    def plus(self, other: "People") -> "People":
        """Return these people and the others together."""
        return People(*(own + more for own, more in zip(self, other, strict=True)))

    def minus(self, other: "People") -> "People":
        """Return those who are left without the others. No count falls below 0."""
        return People(*(max(0, own - gone) for own, gone in zip(self, other, strict=True)))

    def pick(self, like: "People") -> "People":
        """Return as many of these people as `like` counts, of the same kinds as far as possible.

        The kinds differ if a request has been corrected, or a plan was saved without them.
        """
        picked = list(map(min, self, like))
        for kind, count in enumerate(self):
            picked[kind] = min(count, picked[kind] + like.total - sum(picked))
        return People(*picked)
