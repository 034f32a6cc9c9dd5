"""A Speech Dispatcher module that stays running, for screen readers."""
