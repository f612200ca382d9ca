"""One file for each mechanism. `step.py` lists them in order."""
