"""Any country by name: its people, and the policies, doses and variants that it had.

Start at `writing.py`, which writes the scenario. `rule.py` turns the Oxford tracker into policies.
"""
