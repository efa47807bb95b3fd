"""The roads of an incident, and where everything lies on them. Start at `on_roads`.

addressing    positions for the rows that have only an address
road_source   which road file or download to use
road_parts    how much of a large file to read
usable_roads  what each kind of vehicle may drive on, given the closures
timed_roads   drives on roads that close as time goes on
on_roads      every request, facility and vehicle snapped to those roads
under_way     where a vehicle that is out on the roads drives on from, in a re-plan
walk_options  who may walk, and to which pick-up points
"""
