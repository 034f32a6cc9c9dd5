"""What is known about a token from the words around it."""
