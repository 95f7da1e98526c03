"""Models of the stationary state, one a file, and the cascade laws that they give."""
