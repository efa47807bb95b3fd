"""OpenStreetMap, the rules of the road, and the network: snapping, travel times and paths."""
