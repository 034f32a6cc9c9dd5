"""Completes a small corpus with a donor voice whose speech is converted towards the speaker."""
