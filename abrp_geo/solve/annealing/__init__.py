"""Ruin and recreate under simulated annealing, compiled with Numba.

The removal of neighbouring strings follows Christiaens and Vanden Berghe's SISR. The costs are
those of arrival times: a second added to a trip delays its people and all on the trips behind it.
"""
