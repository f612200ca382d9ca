"""Builds the people, households, workplaces and friendships of a town, as arrays."""
