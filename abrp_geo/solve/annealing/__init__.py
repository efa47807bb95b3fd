"""The search behind `regroup`: ruin and recreate under simulated annealing, compiled with Numba.

Each step changes the plan at random. It either takes strings of neighbouring stops out and puts
their people back where they cost least, as in Christiaens and Vanden Berghe's SISR, or it moves
whole trips. A better plan is always kept, and a worse one with a chance that falls as the search
cools. The cost is the weighted sum of arrival times, so a second added to a trip delays its people
and everyone on the vehicle's later trips. Places and beds are never exceeded. Limits, claims and
shifts may be broken along the way, at a penalty, but no more in the plan that is returned than in
the one that it began with. It counts a pickup's people in groups.

Start at `search`. These run in Python:

- `search` decides how many steps to take, and runs two chains side by side.
- `chains` sets the temperature and the prices of one independent run.
- `arrays` turns a problem and its routes into arrays, and back.
- `records` names the fields of those arrays.
- `compiling` holds the Numba decorators, and looks after the cache on disk.
- `ahead` begins to compile in another process, before the search is needed.

These are compiled, and allocate nothing:

- `kernel` is the loop that tries a change, and keeps or undoes it.
- `state` holds the problem and the plan as arrays, with small operations on them.
- `ruin` takes people off their trips.
- `recreate` puts them back.
- `insertion` and `new_trips` estimate where they would cost least.
- `rearrange` moves whole trips.
- `fitting` says what fits a vehicle and a facility.
- `timing` works out the exact times and cost.
- `bays` and `intake` work out the queues, which depend on the whole fleet.
- `satisfaction` works out what people lose by their curves.
- `scarcity` works out the misuse of scarce vehicles.
"""
