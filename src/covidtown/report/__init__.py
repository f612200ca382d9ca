"""Charts, the HTML page and the printed summary."""

import os
import tempfile
from importlib import import_module
from pathlib import Path

try:
    Path.home()
except RuntimeError:
    # Altair cannot be imported without a home folder, for a cache of data sets that we never use.
    os.environ["HOME"] = os.environ["USERPROFILE"] = tempfile.gettempdir()
    try:
        import_module("altair")
    finally:
        del os.environ["HOME"], os.environ["USERPROFILE"]
