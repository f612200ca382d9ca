"""What the package ships of each country: its figures, and the record of its pandemic."""
