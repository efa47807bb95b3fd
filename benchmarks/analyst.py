"""The peer: the script that an analyst would write with OSMnx, NetworkX and OR-Tools.

It gets the drivable roads ready-made as XML, and writes no map, sheets or layers.
"""

import math
import sys

import networkx as nx
import osmnx as ox
import pandas as pd
from ortools.constraint_solver import pywrapcp
from scipy.spatial import KDTree

roads, requests, lat, lon = sys.argv[1:]
graph = ox.truncate.largest_component(ox.graph_from_xml(roads), strongly=True)
graph = ox.add_edge_travel_times(ox.add_edge_speeds(graph, fallback=30))
nodes = ox.graph_to_gdfs(graph, edges=False)
points = [(float(lon), float(lat)), *pd.read_csv(requests)[["lon", "lat"]].to_numpy().tolist()]
squeeze = [math.cos(math.radians(float(lat))), 1]
nearest = KDTree(nodes[["x", "y"]] * squeeze).query(pd.DataFrame(points) * squeeze)[1]
stops = nodes.index[nearest].tolist()

matrix = []
for source in stops:
    seconds = nx.single_source_dijkstra_path_length(graph, source, weight="travel_time")
    matrix.append([round(seconds[target]) for target in stops])

queue = list(range(1, len(stops)))
while queue:
    size = math.ceil(min(20, 0.867 * len(queue)))
    trip, queue = [0, *queue[:size]], queue[size:]
    routing = pywrapcp.RoutingModel(manager := pywrapcp.RoutingIndexManager(len(trip), 1, 0))
    costs = routing.RegisterTransitMatrix([[matrix[a][b] for b in trip] for a in trip])
    routing.SetArcCostEvaluatorOfAllVehicles(costs)
    print(routing.SolveWithParameters(pywrapcp.DefaultRoutingSearchParameters()).ObjectiveValue())
