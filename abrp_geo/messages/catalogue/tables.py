"""The columns and rows of requests, facilities, vehicles and closures."""
