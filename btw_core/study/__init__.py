"""What to do about one network, found and confirmed by simulation. See docs/advice.md."""
