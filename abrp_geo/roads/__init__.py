"""OpenStreetMap, the rules of the road, and routing on them. Start at `loading`.

In the order in which a plan uses them:

- `sources` reads a file, a graph or a download into an `Extract`.
- `regions` cuts the part that is needed out of a large file.
- `map` turns an extract into a `RoadMap`, which is cached, and applies closures to it.
- `rules` says what OSM's tags mean for one kind of vehicle.
- `graph` applies those rules to a road map, which gives a `Network`.
- `routing` snaps positions to a network, and finds the times and paths between them.
- `guidance` gives each path its shape and its directions.
- `walking` finds how people can walk to a pick-up point.
"""
