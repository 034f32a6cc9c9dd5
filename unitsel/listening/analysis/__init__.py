"""From listeners' answers to a report."""
