"""What a solution must satisfy, and the best ones by brute force. No solver code is used."""

from collections import Counter
from itertools import cycle, islice, permutations, product
from math import inf

from abrp_geo.solve.core.problem import NEVER


def total_of(trait, pickup, people):
    """Return the sum of a trait, such as `weight`, over so many of a pickup's people."""
    return sum(getattr(person, trait) for person in islice(cycle(pickup.group), people))


def late_weight(pickup, people, begins_s):
    """Return the weight of those who begin to board after the deadline. All must be alike."""
    person = pickup.group[0]
    turns = (begins_s + place * person.load_s for place in range(people))
    return person.weight * sum(turn_s > pickup.deadline_s for turn_s in turns)


def drive(problem, vehicle, location, clock, loads, facility):
    """Return the arrival, and for each stop when the vehicle is there and when boarding begins."""
    seconds, stops = problem.vehicles[vehicle].times.seconds, []
    for index, people in loads:
        pickup = problem.pickups[index]
        if pickup.aboard is None:
            there = clock + int(seconds[location, pickup.location])
            stops.append((there, max(there, pickup.ready_s)))
            location, clock = pickup.location, stops[-1][1] + total_of("load_s", pickup, people)
    return clock + int(seconds[location, problem.facilities[facility].location]), stops


def brute_force(problem, *, in_order):
    """Return the least objective of any plan."""
    return best_ranking(problem, in_order=in_order, last=False)[-1]


def ranking(solution, *, last):
    """Return the weight of the late, the last arrival if it counts, and the objective."""
    pickups, schedule = solution.problem.pickups, solution.schedule
    late = sum(
        late_weight(pickups[visit.load.pickup], visit.load.people, visit.arrive_s)
        for timed in schedule
        for visit in timed.visits
    )
    last_s = max((timed.arrive_s for timed in schedule), default=0)
    return late, last_s if last else 0, total(solution)


def best_ranking(problem, *, in_order, last):
    """Return the best `ranking` of any plan, by trying them all.

    In order, the first vehicle free takes a prefix of those who have called. Otherwise anything
    goes, except waiting for a call while anyone else of that vehicle's waits.
    """
    pickups = problem.pickups

    def choices(waiting, fleet):
        if not in_order:
            counts = (
                range(0, n + 1, p.people if p.bond else 1)
                for n, p in zip(waiting, pickups, strict=True)
            )
            return product(range(len(fleet)), list(product(*counts))[1:])
        vehicle = min(range(len(fleet)), key=lambda v: fleet[v][1])
        queue = [index for index, people in enumerate(waiting) if people]
        now = max(fleet[vehicle][1], pickups[queue[0]].ready_s)
        called = (index for index in queue if pickups[index].ready_s <= now)
        return [
            (vehicle, [n if i <= upto else 0 for i, n in enumerate(waiting)]) for upto in called
        ]

    def best(waiting, fleet, beds, last_s):
        if not any(waiting):
            return 0, last_s if last else 0, 0
        costs = [(inf, inf, inf)]
        for (vehicle, taken), facility in product(choices(waiting, fleet), range(len(beds))):
            loads = [(index, people) for index, people in enumerate(taken) if people]
            location, clock, waited = fleet[vehicle]
            first_call = min(pickups[index].ready_s for index, _ in loads)
            demand = sum(total_of("demand", pickups[index], people) for index, people in loads)
            if demand > problem.vehicles[vehicle].capacity or sum(taken) > beds[facility]:
                continue
            timings = set()
            for order in permutations(loads):
                arrival, stops = drive(problem, vehicle, location, clock, order, facility)
                until = max([waited, *(begins for there, begins in stops if there < begins)])
                late = sum(
                    late_weight(pickups[i], n, begins)
                    for (i, n), (_, begins) in zip(order, stops, strict=True)
                )
                if until <= first_call:
                    timings.add((arrival, until, late))
            for arrival, until, late in timings if clock_matters else sorted(timings)[:1]:
                moved, left = list(fleet), list(beds)
                free_s = arrival + sum(taken) * problem.unload_s
                moved[vehicle] = (problem.facilities[facility].location, free_s, until)
                left[facility] -= sum(taken)
                others = [n - k for n, k in zip(waiting, taken, strict=True)]
                later, final_s, rest = best(others, moved, left, max(last_s, arrival))
                weight = sum(total_of("weight", pickups[i], n) for i, n in loads)
                costs.append((late + later, final_s, arrival * weight + rest))
        return min(costs)

    clock_matters = not in_order and any(p.ready_s or p.deadline_s < NEVER for p in pickups)
    fleet = [(vehicle.start, vehicle.ready_s, 0) for vehicle in problem.vehicles]
    beds = [inf if facility.beds is None else facility.beds for facility in problem.facilities]
    return best([pickup.people for pickup in pickups], fleet, beds, 0)


def check_solution(original, solution):
    """Assert that the solution is feasible and rightly timed, and return its objective."""
    problem, counted, arrivals = solution.problem, Counter(), Counter()
    asked = {pickup.request: pickup for pickup in original.pickups}
    fleet = [(vehicle.start, vehicle.ready_s) for vehicle in original.vehicles]
    riding, waited, objective = Counter(), Counter(), 0
    for pickup in problem.pickups:
        riding[pickup.aboard] += pickup.people
    for timed in solution.schedule:
        route, vehicle = timed.route, original.vehicles[timed.route.vehicle]
        taken = [(problem.pickups[index], people) for index, people in route.loads]
        facility, (location, free_s) = original.facilities[route.facility], fleet[route.vehicle]
        arrive_s, stops = drive(
            problem, route.vehicle, location, free_s, route.loads, route.facility
        )
        assert (timed.arrive_s, timed.depart_s >= free_s) == (arrive_s, True)
        assert sum(total_of("demand", *load) for load in taken) <= vehicle.capacity
        assert facility.location not in vehicle.barred
        waited[route.vehicle] = max([waited[route.vehicle], *(b for a, b in stops if a < b)])
        for pickup, people in taken:
            assert people % pickup.least == 0
            assert route.facility not in asked[pickup.request].refused_at | pickup.refused_at
            assert pickup.ready_s >= waited[route.vehicle], "held back by a later call"
            assert pickup.aboard in (None, route.vehicle)
            assert pickup.aboard is not None or pickup.location not in vehicle.barred
            riding[pickup.aboard] -= people
            counted[pickup.request] += people
            arrivals[route.facility] += people
            objective += total_of("weight", pickup, people) * arrive_s
        assert not (stops and riding[route.vehicle])
        assert facility.beds is None or arrivals[route.facility] <= facility.beds
        fleet[route.vehicle] = (
            facility.location,
            arrive_s + problem.unload_s * sum(n for _, n in taken),
        )
    for turned in solution.turned_away:
        counted[turned.request] += turned.cargo.people
        for number, facility in enumerate(original.facilities):
            is_free = facility.beds is None or arrivals[number] < facility.beds
            assert not (is_free and can_be_brought(problem, asked[turned.request], number))
    assert counted == {pickup.request: pickup.people for pickup in original.pickups}
    return objective


def can_be_brought(problem, pickup, facility):
    """Tell whether the facility takes the pickup, and some vehicle can bring one of them there."""
    return facility not in pickup.refused_at and any(
        pickup.aboard in (None, number)
        and problem.facilities[facility].location not in vehicle.barred
        and (pickup.aboard is not None or pickup.location not in vehicle.barred)
        and (pickup.aboard is not None or pickup.each.demand <= vehicle.capacity)
        for number, vehicle in enumerate(problem.vehicles)
    )


def total(solution):
    """Return the weighted sum of arrivals."""
    return sum(timed.weight * timed.arrive_s for timed in solution.schedule)


def departure_order(solution):
    """Return the requests in the order in which their trips leave."""
    requests = [pickup.request for pickup in solution.problem.pickups]
    return [
        request
        for timed in solution.schedule
        for request in sorted(requests[load.pickup] for load in timed.route.loads)
    ]


def most_gained_by_an_idle_vehicle(solution):
    """Return how many seconds sooner an idle vehicle could bring in someone who is waiting."""
    problem, gains = solution.problem, [0]
    for number, vehicle in enumerate(problem.vehicles):
        location, free_s, spells = vehicle.start, vehicle.ready_s, []
        for trip in (timed for timed in solution.schedule if timed.route.vehicle == number):
            spells.append((location, free_s, trip.depart_s))
            location, free_s = problem.facilities[trip.route.facility].location, trip.free_s
        for (origin, from_s, until_s), timed in product(
            [*spells, (location, free_s, inf)], solution.schedule
        ):
            facility = timed.route.facility
            for visit in timed.visits:
                pickup = problem.pickups[visit.load.pickup]
                now = max(from_s, pickup.ready_s)
                can_drive = vehicle.barred.isdisjoint(
                    {pickup.location, problem.facilities[facility].location}
                )
                if (
                    now < min(until_s, visit.arrive_s)
                    and can_drive
                    and pickup.each.demand <= vehicle.capacity
                ):
                    loads = [(visit.load.pickup, pickup.least)]
                    gains.append(
                        timed.arrive_s - drive(problem, number, origin, now, loads, facility)[0]
                    )
    return max(gains)
