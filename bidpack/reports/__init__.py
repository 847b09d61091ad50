"""What follows from a result without any search."""
