"""What the engine needs of the machine: numba, workers, whole-file writes and user folders."""
