"""Lakes and reservoirs: their levels, their temperatures, and what to release from them."""
