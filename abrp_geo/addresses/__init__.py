"""Finds typed addresses among the map's own names. Nothing that was typed leaves the machine.

Start at `finder`, which is the way in, and then read `search`.

gazetteer   the map's streets, houses, named places and towns, which `loading` reads and caches
words       splits text into comparable words, using the `vocabulary` of the main languages
names       says which street names some words may stand for, allowing for slips of `spelling`
query       picks out the streets, town and postcode that an address's `line` has
mentions    finds the streets for it, and `mention_numbers` the house `numbers` beside them
other_names tells the name of a building from that of a town which the map lacks
search      looks among `streets`, `places` and `towns` for the one position that fits
positions   places a number, a junction or a short street on the map
refusals    says why an address has no position
"""
