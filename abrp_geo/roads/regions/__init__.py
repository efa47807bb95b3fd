"""Road files that are too large to read whole. Start at `region_file`.

`cutting` cuts a box out of such a file, with the help of `pbf`. `frontier` tells whether the box is
large enough.
"""
