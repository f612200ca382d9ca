"""Who pays, and who infected whom."""
