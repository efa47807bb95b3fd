"""A count of people by how they travel."""

from typing import Literal, NamedTuple, TypedDict

Mobility = Literal["walking", "wheelchair", "stretcher"]


class PeopleFields(TypedDict):
    """How a stop, or an entry of the unserved, counts its people."""

    people: int
    wheelchairs: int
    stretchers: int
    companions: int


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

    @property
    def neediest(self) -> Mobility:
        """The mobility of whoever of them needs most."""
        if self.stretchers:
            return "stretcher"
        return "wheelchair" if self.wheelchairs else "walking"

    def as_fields(self) -> PeopleFields:
        """Return the fields of a stop, or of an entry of the unserved, with these people."""
        return PeopleFields(
            people=self.total,
            wheelchairs=self.wheelchairs,
            stretchers=self.stretchers,
            companions=self.companions,
        )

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
        if like == self:
            return self
        picked = list(map(min, self, like))
        for kind, count in enumerate(self):
            picked[kind] = min(count, picked[kind] + like.total - sum(picked))
        return People(*picked)
