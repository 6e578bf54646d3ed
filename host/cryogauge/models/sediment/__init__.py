"""What water carries in suspension, and the light that it lets through."""
