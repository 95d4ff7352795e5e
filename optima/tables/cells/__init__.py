"""What one cell says: a number, a unit, a heading or a label."""
