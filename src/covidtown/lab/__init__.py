"""The browser page of `covidtown lab`. It holds no model logic. Start at `page.py`."""
