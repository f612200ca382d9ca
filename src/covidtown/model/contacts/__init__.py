"""The countries' contacts: who goes out, whom they meet at a contact survey's rates, and infection.

Start at `submodel.py`, then `circles.py` and `encounters.py`.
"""
