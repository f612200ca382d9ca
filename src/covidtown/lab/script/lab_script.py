"""What Streamlit runs. It has a folder to itself, as Streamlit puts that on the import path."""

import sys
from pathlib import Path

from covidtown.lab.page import show

show(Path(sys.argv[1]))
