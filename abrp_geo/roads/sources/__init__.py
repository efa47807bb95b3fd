"""The readers of roads. All give an `Extract`, so the same rules apply to all. Start at `files`.

`files` chooses among `osm_file`, `overpass` and `graph`, and `lines` reads a layer of streets.
`download` and `places` ask the public `servers`, with the `queries` for Overpass. `elements` reads
other OSM objects than roads.
"""
