"""The record of what governments did, as levels by day.

Start at `oxford.py`, which `ecdc.py` refines for Europe. `countries/rule.py` turns both
into a scenario's policies.
"""
