"""Addresses, matched against the map's own names. Nothing that was typed leaves the machine.

gazetteer   what the map says, from `loading`
words       text as comparable words, with the `vocabulary` of the main languages
names       which street names some words may stand for
query       the streets, numbers, town and postcode that a typed address mentions
search      the one position that fits, among `streets`, `places` and `towns`; or else `refusals`
finder      the door to all these
"""
