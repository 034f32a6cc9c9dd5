"""How the voices sound."""
