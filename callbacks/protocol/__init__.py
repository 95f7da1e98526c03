"""The server's half of assets/core/live.js: requests, edits and replies."""
