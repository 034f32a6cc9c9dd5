"""Measurements of unitsel. Run each as `python -m benchmarks.ROOM.NAME`."""
