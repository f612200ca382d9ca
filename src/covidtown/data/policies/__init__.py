"""The record of what governments did, as levels by day.

Start at `oxford.py`. `countries/rule.py` turns its levels into a scenario's policies.
"""
