"""Users' files and GeoDataFrames in, model types out. Input is checked here, once."""
