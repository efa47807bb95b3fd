"""On foot: `paths` from the map, `footways` as a graph, and pick-up `points`."""
