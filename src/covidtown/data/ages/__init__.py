"""A region's people by age, from a statistical office's table.

Start at `reading.py` for the steps from a file to the model's age groups.
"""

from covidtown.data.ages.reading import Ages, read_ages

__all__ = ["Ages", "read_ages"]
