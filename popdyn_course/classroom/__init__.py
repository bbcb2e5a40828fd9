"""What only a lecturer runs."""
