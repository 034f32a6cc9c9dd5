"""From an experiment's file to its stimuli."""
