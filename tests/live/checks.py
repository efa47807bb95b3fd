"""What must hold between a plan, the reports that it was given, and the world."""

from collections import Counter

from abrp_geo.incident.projection import whereabouts


def states(plan):
    """Count the people by request, state and whether that is confirmed."""
    counts = Counter()
    for part in whereabouts(plan).parts:
        counts[part.id, part.state, part.is_confirmed] += part.people.total
    return counts


def check_nobody_is_lost_or_doubled(plan):
    counted, booked, on_trips = Counter(), Counter(), Counter()
    for part in whereabouts(plan).parts:
        counted[part.id] += part.people.total
        if part.facility:
            booked[part.id, part.vehicle, part.facility] += part.people.total
    for trip in plan.trips:
        for stop in trip.stops:
            on_trips[stop.id, trip.vehicle, trip.facility] += stop.people
    assert counted == {request.id: request.everyone.total for request in plan.requests}
    assert booked == on_trips


def check_the_requests_are_the_worlds(plan, world):
    """More people may have come along than is known yet, but never fewer."""
    assert {request.id for request in plan.requests} == world.households.keys()
    assert all(request.everyone.total <= world.everyone(request.id) for request in plan.requests)


def check_what_is_confirmed(plan, world, told):
    """It has been reported, and it is true or once was.

    A head count can agree by chance, so of those whom it alone confirms nothing more is asked.
    """
    aboard, named, brought = Counter(), Counter(), Counter()
    for part in (part for part in whereabouts(plan).parts if part.is_confirmed):
        said, people = {fact.event for fact in told if fact.request == part.id}, part.people.total
        if part.state == "cancelled":
            assert world.households[part.id].gone
        elif part.state == "arrived":
            report = ("arrived", part.arrival.request, part.vehicle, part.facility)
            assert report in {fact[1:5] for fact in told}
            if part.arrival.request:
                named[part.id, part.facility] += people
            elif part.report:
                brought[part.id] += people
            else:
                assert part.arrival.people
        elif part.state == "aboard" or (part.beside and "waiting" not in said):
            assert "boarded" in said
            aboard[part.id, part.beside or part.vehicle] += people
        else:
            assert part.state in said
    assert aboard <= world.boarded
    assert named <= world.arrived
    assert all(people <= world.count_arrived(name) for name, people in brought.items())


def check_the_state_is_the_worlds(plan, world):
    """All has been reported. Only those who are still on a moving bus may be assumed to be in."""
    arrived, at_home, riding, really = Counter(), Counter(), Counter(), Counter()
    projection = whereabouts(plan)
    for part in projection.parts:
        if part.state == "arrived" and part.is_confirmed:
            arrived[part.id, part.facility] += part.people.total
        elif part.state in ("aboard", "arrived") or part.beside:
            riding[part.id] += part.people.total
        else:
            at_home[part.id, part.state] += part.people.total
    for name, own in world.households.items():
        really[name, "waiting"], really[name, "cancelled"] = own.at_home, own.gone
    assert at_home == really
    assert arrived == world.arrived
    assert riding == Counter({name: world.count_riding(name) for name in world.households})
    assert not projection.miscounts
    beside = Counter()
    for part in (part for part in projection.parts if part.beside):
        beside[part.id, part.beside] += part.people.total
    for bus in (bus for bus in world.buses.values() if bus.is_broken):
        assert all(beside[name, bus.id] >= people for name, people in bus.riders.items())
