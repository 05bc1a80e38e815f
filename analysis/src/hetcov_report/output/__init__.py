"""Writes a report out: figure files, table files and the page."""
