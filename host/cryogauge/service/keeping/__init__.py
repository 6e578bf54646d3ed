"""Keeping data: backups, restoring, the watch on the archive, and the doctor."""
