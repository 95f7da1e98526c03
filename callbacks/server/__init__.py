"""The web server: its command, limits, routes and queue of requests."""
