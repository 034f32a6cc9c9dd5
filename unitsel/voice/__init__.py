"""The stored voice."""
