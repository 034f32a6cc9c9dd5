"""Numbers, and what is counted or measured with them."""
