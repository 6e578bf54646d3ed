"""One file that holds a whole home. It is in this layer because a migration makes one first."""
