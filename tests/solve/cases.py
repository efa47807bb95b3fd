"""Random problems, and answers to them by brute force."""

import random
from collections import Counter
from itertools import combinations, permutations

import numpy as np

from abrp_geo.solve.problem import Carrier, Destination, Matrix, Pickup, Problem


def random_times(seed, places, metric=False):
    generator = np.random.default_rng(seed)
    if not metric:
        return generator.integers(1, 900, (places, places)) * (1 - np.eye(places, dtype=int))
    xy = generator.uniform(0, 900, (places, 2))
    return np.linalg.norm(xy[:, None] - xy, axis=2).round().astype(int)


def random_problem(seed, pickups, vehicles=1, ends=1, *, calls=False, beds=False, mixed=False):
    chance = random.Random(seed)
    places = pickups + ends + vehicles
    profiles = [Matrix(random_times(seed + i, places, seed % 2)) for i in range(1 + mixed)]
    people = [
        Pickup(
            request=i,
            place=i,
            people=chance.choice([1, 1, 1, 2, 3] + [9] * mixed),
            space=chance.choice([100, 100, 120]),
            load_s=chance.choice([0, 30]),
            weight=chance.choice([100, 100, 300]),
            ready_s=chance.randrange(2500) * calls,
        )
        for i in range(pickups)
    ]
    total = sum(pickup.people for pickup in people)
    carriers = [
        Carrier(
            start=chance.choice([pickups, pickups + ends + v]),
            space=100 * chance.randint(2 if mixed else 4, 7),
            times=chance.choice(profiles),
            ready_s=chance.choice([0, 0, 400]),
            barred=frozenset(chance.sample(range(pickups + ends), 2) if mixed and v else ()),
        )
        for v in range(vehicles)
    ]
    room = [
        chance.randint(total // ends - 1, total // ends + 4) if beds else None for _ in range(ends)
    ]
    return Problem(
        pickups=tuple(people),
        carriers=tuple(carriers),
        destinations=tuple(Destination(place=pickups + e, beds=room[e]) for e in range(ends)),
        unload_s=chance.choice([0, 20]),
    )


def drive(problem, carrier, place, clock, order, end):
    seconds = problem.carriers[carrier].times.seconds
    for pickup in (problem.pickups[index] for index in order):
        clock = (
            max(clock + seconds[place, pickup.place], pickup.ready_s)
            + pickup.people * pickup.load_s
        )
        place = pickup.place
    return int(clock + seconds[place, problem.destinations[end].place])


def brute_force(problem, *, in_order):
    """In order, the first vehicle free takes a run of the queue. Otherwise anything goes."""

    def best(waiting, fleet, beds):
        if not waiting:
            return 0
        sizes = range(1, len(waiting) + 1)
        groups = (
            [waiting[:n] for n in sizes]
            if in_order
            else [g for n in sizes for g in combinations(waiting, n)]
        )
        vehicles = (
            [min(range(len(fleet)), key=lambda v: fleet[v][1])] if in_order else range(len(fleet))
        )
        costs = [np.inf]
        for vehicle, group, end in (
            (v, g, e) for v in vehicles for g in groups for e in range(len(beds))
        ):
            aboard = [problem.pickups[index] for index in group]
            people = sum(pickup.people for pickup in aboard)
            if (
                sum(p.people * p.space for p in aboard) > problem.carriers[vehicle].space
                or people > beds[end]
            ):
                continue
            arrival = min(
                drive(problem, vehicle, *fleet[vehicle], order, end)
                for order in permutations(group)
            )
            moved, left = list(fleet), list(beds)
            moved[vehicle] = (problem.destinations[end].place, arrival + people * problem.unload_s)
            left[end] -= people
            rest = best(tuple(index for index in waiting if index not in group), moved, left)
            costs.append(arrival * sum(p.people * p.weight for p in aboard) + rest)
        return min(costs)

    fleet = [(carrier.start, carrier.ready_s) for carrier in problem.carriers]
    beds = [np.inf if end.beds is None else end.beds for end in problem.destinations]
    return best(tuple(range(len(problem.pickups))), fleet, beds)


def check_solution(original, solution, *, in_order):
    problem, counted, arrivals = solution.problem, Counter(), Counter()
    fleet = [(carrier.start, carrier.ready_s) for carrier in problem.carriers]
    objective, queue = 0, []
    for timed in solution.schedule.routes:
        route, carrier = timed.route, problem.carriers[timed.route.carrier]
        aboard, end = (
            [problem.pickups[i] for i in route.pickups],
            problem.destinations[route.destination],
        )
        place, free_s = fleet[route.carrier]
        assert timed.depart_s >= free_s
        assert timed.arrive_s == drive(
            problem, route.carrier, place, timed.depart_s, route.pickups, route.destination
        )
        assert sum(p.people * p.space for p in aboard) <= carrier.space
        assert carrier.barred.isdisjoint([end.place, *(p.place for p in aboard)])
        for pickup in aboard:
            counted[pickup.request] += pickup.people
            arrivals[route.destination] += pickup.people
            objective += pickup.people * pickup.weight * timed.arrive_s
        assert end.beds is None or arrivals[route.destination] <= end.beds
        fleet[route.carrier] = (
            end.place,
            timed.arrive_s + problem.unload_s * sum(p.people for p in aboard),
        )
        queue += sorted(pickup.request for pickup in aboard)
    for turned in solution.turned_away:
        counted[turned.request] += turned.people
    assert counted == {pickup.request: pickup.people for pickup in original.pickups}
    assert objective == solution.schedule.objective
    assert not in_order or queue == sorted(queue)
    return objective
