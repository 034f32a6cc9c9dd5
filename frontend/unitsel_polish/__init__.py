"""The Polish front end."""
