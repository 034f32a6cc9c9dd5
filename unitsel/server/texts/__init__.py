"""The texts that the tutor offers, opens and shares."""
