"""Made-up problems."""

import random
from dataclasses import replace

import numpy as np

from abrp_geo.model.settings import Settings
from abrp_geo.solve.core.cargo import Amount, Person
from abrp_geo.solve.core.intake import Intake
from abrp_geo.solve.core.problem import Bays, Bond, Facility, Matrix, Pickup, Problem, Vehicle
from abrp_geo.solve.methods import solve

WEIGHTS = (1000, 300, 100, 10)


def by(method, problem, **settings):
    """Solve the problem by the method."""
    return solve(problem, Settings(method=method, **settings))


def each(**person):
    """Return a group of one such person."""
    return (Person(**person),)


def changed(pickup, **person):
    """Return a pickup of single people, with these changes to each."""
    return replace(pickup, group=(pickup.group[0]._replace(**person),))


def random_times(seed, locations, metric=False):
    """Return a random matrix. With `metric`, it holds distances between points on a plane."""
    generator = np.random.default_rng(seed)
    if not metric:
        return generator.integers(1, 900, (locations, locations)) * (
            1 - np.eye(locations, dtype=int)
        )
    xy = generator.uniform(0, 900, (locations, 2))
    return np.linalg.norm(xy[:, None] - xy, axis=2).round().astype(int)


def plain_problem(times, capacity, vehicles=1):
    """Return a problem with one person at each location but 0, which is the start and facility."""
    vehicle = Vehicle(start=0, capacity=100 * capacity, times=Matrix(times))
    pickups = tuple(
        Pickup(request=location, location=location) for location in range(1, len(times))
    )
    return Problem(
        pickups=pickups, vehicles=(vehicle,) * vehicles, facilities=(Facility(location=0),)
    )


def in_queue(pickups):
    """Sort the pickups into queue order, and number their requests so."""
    ordered = sorted(pickups, key=lambda pickup: (pickup.rank, pickup.ready_s))
    return tuple(replace(pickup, request=number) for number, pickup in enumerate(ordered))


def with_deadlines(problem, seed, latest_s):
    """Give a deadline to about two pickups in three."""
    chance = random.Random(seed)
    pickups = (
        replace(p, deadline_s=p.ready_s + chance.randrange(latest_s))
        if p.aboard is None and chance.random() < 0.7
        else p
        for p in problem.pickups
    )
    return replace(problem, pickups=tuple(pickups))


def call_time(drawn_s, calls):
    """Return the time, or 0 without `calls`. It is drawn anyway, so later draws are the same."""
    return drawn_s if calls else 0


def random_problem(seed, pickups, vehicles=1, facilities=1, *, calls=False, beds=False):
    """Return a problem with vehicles of several sizes, and small households of one class."""
    chance = random.Random(seed)
    times = Matrix(random_times(seed, pickups + facilities + vehicles, seed % 2))
    people = in_queue(
        Pickup(
            request=0,
            location=location,
            people=chance.choice([1, 1, 1, 2, 3]),
            group=each(
                demand=chance.choice([100, 100, 120]),
                load_s=chance.choice([0, 30]),
                weight=chance.choice([100, 100, 300]),
            ),
            bond=Bond.HOUSEHOLD,
            ready_s=call_time(chance.randrange(2500), calls),
        )
        for location in range(pickups)
    )
    total = sum(pickup.people for pickup in people)
    fleet = [
        Vehicle(
            start=chance.choice([pickups, pickups + facilities + v]),
            capacity=100 * chance.randint(4, 7),
            times=times,
            ready_s=chance.choice([0, 0, 400]),
        )
        for v in range(vehicles)
    ]
    beds_at = [
        total // facilities + chance.randint(2, 4) if beds else None for _ in range(facilities)
    ]
    return Problem(
        pickups=people,
        vehicles=tuple(fleet),
        facilities=tuple(
            Facility(location=pickups + f, beds=beds_at[f]) for f in range(facilities)
        ),
        unload_s=chance.choice([0, 20]),
    )


def mixed_incident(seed, pickups, *, metric=True, calls=None, beds=None, aboard=False):
    """Return a problem with triage, large groups, buses, ambulances and narrow lanes.

    Some facilities refuse some classes. The last two locations are free, for a further vehicle
    or facility.
    """
    chance = random.Random(seed)
    vehicles, facilities = chance.randint(2, 4), chance.randint(1, 3)
    calls = chance.random() < 0.3 if calls is None else calls
    beds = chance.random() < 0.4 if beds is None else beds
    bus = random_times(seed, pickups + facilities + vehicles + 2, metric)
    buses, ambulances = Matrix(bus), Matrix(-(-bus * 4 // 5))
    lanes = frozenset(chance.sample(range(pickups + facilities), chance.choice([0, 0, 2])))
    fleet = [
        Vehicle(
            start=chance.choice([pickups, pickups + facilities + v]),
            capacity=100 * (chance.choice([2, 3]) if is_small else chance.choice([8, 12, 20])),
            times=ambulances if is_small else buses,
            ready_s=chance.choice([0, 0, 0, 500, 4000]),
            barred=frozenset() if is_small else lanes,
        )
        for v, is_small in enumerate(chance.random() < 0.4 for _ in range(vehicles))
    ]
    shelters = frozenset(facility for facility in range(1, facilities) if chance.random() < 0.5)
    refusing = [frozenset(f for f in range(facilities) if chance.random() < 0.1) for _ in WEIGHTS]
    load_s, people = chance.choice([0, 20]), []
    for location in range(pickups):
        rank = chance.choices(range(4), [2, 3, 10, 0.5])[0]
        count = chance.choice([1, 1, 1, 1, 2, 3, 5] + ([25] if rank == 2 else []))
        lying = rank < 2 and chance.random() < 0.5
        people.append(
            Pickup(
                request=0,
                location=location,
                people=count,
                group=each(
                    demand=120 if lying else 100,
                    load_s=load_s + 180 if lying else load_s,
                    weight=WEIGHTS[rank],
                    rank=rank,
                ),
                rank=rank,
                bond=Bond.HOUSEHOLD if rank == 2 and count <= 8 else Bond.NONE,
                ready_s=call_time(chance.choice([0, chance.randrange(6000)]), calls),
                refused_at=refusing[rank],
                needs=(frozenset(range(facilities)) - shelters,) if rank < 2 else (),
            )
        )
    for number, vehicle in enumerate(fleet if aboard else ()):
        free_capacity = vehicle.capacity
        for pickup in chance.sample(people[:pickups], 2):
            if count := min(pickup.people, free_capacity // pickup.each.demand):
                free_capacity -= count * pickup.each.demand
                riding = {"location": vehicle.start, "ready_s": 0, "aboard": number}
                people.append(replace(pickup, people=count, **riding))
    total = sum(pickup.people for pickup in people)
    beds_at = [
        chance.randint(total // (2 * facilities), total) if beds else None
        for _ in range(facilities)
    ]
    return Problem(
        pickups=in_queue(people),
        vehicles=tuple(fleet),
        facilities=tuple(
            Facility(location=pickups + f, beds=beds_at[f]) for f in range(facilities)
        ),
        unload_s=chance.choice([0, 10]),
    )


def with_queues(problem, seed):
    """Give most facilities an intake and bays, and in some problems the doors too."""
    chance = random.Random(seed)
    intakes = [None, Intake(514_286), Intake(60_000, 200_500, (1, 0, 3, 0))]
    facilities = (
        replace(f, intake=chance.choice(intakes), bays=chance.choice([None, Bays(n, (300,))]))
        for n, f in enumerate(problem.facilities)
    )
    doors = {p.location: Bays(100 + p.location, (0,)) for p in problem.pickups if seed % 3 == 1}
    pickups = (replace(p, bays=doors.get(p.location)) for p in problem.pickups)
    return replace(problem, pickups=tuple(pickups), facilities=tuple(facilities), unload_s=40)


def with_fleet_rules(problem, seed):
    """Add places, tags, companions, parties at shared doors, hospitals and hours to a problem."""
    chance = random.Random(seed)
    layouts = [(), ((8, 0, 0),), ((6, 0, 0), (2, 2, 0)), ((1, 0, 2),), ((3, 1, 0), (1, 1, 1))]
    places = [Amount(seats=100)] * 4 + [Amount(wheelchairs=1), Amount(stretchers=1)]
    vehicles = (
        v
        if number in problem.loaded
        else replace(
            v,
            layouts=tuple(Amount(100 * seats, *rest) for seats, *rest in chance.choice(layouts)),
            offers=frozenset(chance.choice([(), ("oxygen",)])),
            until_s=chance.choice([v.until_s, 2000, 5000]),
        )
        for number, v in enumerate(problem.vehicles)
    )
    facilities = (
        replace(f, is_hospital=chance.random() < 0.5, opens_s=chance.choice([0, 0, 2500]))
        for f in problem.facilities
    )
    pickups = []
    for pickup in problem.pickups:
        if pickup.aboard is None:
            person = pickup.group[0]._replace(amount=chance.choice(places))
            group = (*each(is_companion=True, load_s=20) * chance.choice([0, 0, 1, 2]), person)
            party = chance.choice([None, None, None, 0, 1])
            pickup = replace(
                pickup,
                people=min(pickup.people, 6) * len(group),
                group=group,
                equipment=frozenset(["oxygen"] if chance.random() < 0.1 else []),
                party=party,
            )
            if party is not None and chance.random() < 0.6:
                pickup = replace(pickup, location=party, door=party)
        pickups.append(pickup)
    return replace(
        problem, pickups=tuple(pickups), vehicles=tuple(vehicles), facilities=tuple(facilities)
    )
