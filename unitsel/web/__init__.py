"""What the servers and their pages share."""
