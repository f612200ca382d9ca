"""The economy of industries, after Pichler et al. (2022), J Econ Dyn Control 144.

Start at `submodel.py`, then `production.py`. `staff.py` ties the industries to the agents.
"""
