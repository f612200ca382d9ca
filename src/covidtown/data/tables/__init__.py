"""Opens any table, however it was saved. Nothing here knows what a table is about.

Start at `grid.py`: every reader gets its rows from `read_grid`. `header.py` and `names.py` help to
find the columns, and `numbers.py` and `dates.py` parse them. `download.py` fetches a file once.
"""
