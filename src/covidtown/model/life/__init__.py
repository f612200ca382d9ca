"""Work, school, care and fear: what keeps people at home in either model.

Start at `movement.py`.
"""
