"""The frozen types that every other folder shares. Coordinates are WGS 84, times are seconds."""
