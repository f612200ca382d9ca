"""Counts by date: reported cases and deaths, patients and admissions.

Start at `reading.py` for the options, and at `understanding.py` for the steps from a file to its
series. `choices.py` lists the series, and `vocabulary.py` has the names that publishers give them.
"""
