"""The file formats, each read into rows of cells. What the columns mean is decided elsewhere.

Start at `read/files.py`, which chooses the reader for a file.

signatures     tells the format by the content, and refuses a web page, a picture or the like
grids          spreadsheets and text tables; `delimited` decodes and splits the text
json_files     JSON that is a list of records; `esri` makes shapes of Esri's geometry in them
layers         GIS files and data frames, with `layer_choice` and `shapefiles`
parquet        Parquet and GeoParquet
matrix_forms   travel times from routing engines and GIS programs
typed          rows from a form, whose roles are known
pointers       refuses a GIS file that would make GDAL open another file or a web address
"""
