"""The models that stand in for listeners."""
