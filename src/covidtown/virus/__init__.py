"""What happens to the virus between days: imports, variants, waning and seasons."""
