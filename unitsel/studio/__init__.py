"""A local page on which a speaker records prompts, and builds the voice."""
