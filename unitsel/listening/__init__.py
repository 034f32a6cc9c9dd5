"""Listening experiments: from one YAML file to stimuli, a test page and a report."""
