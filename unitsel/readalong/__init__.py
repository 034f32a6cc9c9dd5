"""A document with its sound: an audiobook, a page that reads along, or an EPUB with overlays."""
