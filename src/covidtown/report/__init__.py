"""Charts, the HTML page and the printed summary."""
