"""Speaks a table of ids and texts into a bank of files, which stay as they were approved."""
