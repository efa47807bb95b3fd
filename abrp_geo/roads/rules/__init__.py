"""What OSM's tags mean for one kind of vehicle. Start at `passage`.

It combines `access` (who may use a road) and `limits` (who fits). `quantities` parses the numbers.
"""
