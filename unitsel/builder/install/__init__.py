"""Lists and downloads public corpora."""
