"""What happens: the server, its caches and background work, and each page's replies."""
