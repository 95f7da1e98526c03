"""The page `/networks`: the pile on a family of networks or on a file."""
