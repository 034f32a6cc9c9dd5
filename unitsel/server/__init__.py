"""The HTTP server and the reading-tutor page. Its routes are public; its modules are not."""
