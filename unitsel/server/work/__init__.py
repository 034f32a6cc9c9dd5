"""Shares the server's time among its requests."""
