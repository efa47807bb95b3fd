"""The desk's web server. `serving` starts it, and `app` has the routes."""
