"""Decides each morning which policies hold, and runs the programmes among them, in NumPy."""
