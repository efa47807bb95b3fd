"""The words by which columns and cells are known, kept as data in the TOML files beside this one.

`loading` reads the files, and says what their keys mean. `terms` finds a list's words in a text.
"""
