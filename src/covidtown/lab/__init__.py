"""The browser page of `covidtown lab`. It holds no model logic.

Start at `page.py`. `desk.py` holds what the user has set, and `controls.py` is the only way in
which a widget changes that. `plan.py` turns it into scenarios, `work.py` runs them, and `view.py`
shows the report's answer and sections. Only `internals.py` goes beyond Streamlit's public
Python interface.
"""
