"""What only the paper's model uses: its leisure, its contacts and its markets. It is frozen.

Start at `submodels.py`, which has their part in the order of events. Each rule names its section.
"""
