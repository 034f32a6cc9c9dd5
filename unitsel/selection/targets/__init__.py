"""What is wanted of a unit: the features of a sentence's phones."""
