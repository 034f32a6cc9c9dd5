"""What a unit and a join cost."""
