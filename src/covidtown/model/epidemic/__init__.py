"""Transmission, illness, immunity and variants.

Start at `infection.py`, then `illness.py`.
"""
