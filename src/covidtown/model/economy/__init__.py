"""What the paper's economy and the industries share: their columns, the labour force and benefits.

Start at `jobseekers.py`.
"""
