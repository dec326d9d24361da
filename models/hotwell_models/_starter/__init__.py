"""A first study for a building without measurements."""
