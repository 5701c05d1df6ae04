"""Backups: one file with everything, which restores on any installation and on either database."""
