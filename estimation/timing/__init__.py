"""What a fitted log says about when people are recorded."""
