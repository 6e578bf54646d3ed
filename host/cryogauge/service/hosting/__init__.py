"""Running a host for real: its settings, and what it needs beyond one laptop."""
