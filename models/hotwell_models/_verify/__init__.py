"""Replays a design on the physics alone. It shares no code with the optimisation model."""
