"""Gives each spoken word a part of speech."""

from unitsel_polish.tagging.tagger import is_content, tag

__all__ = ["is_content", "tag"]
