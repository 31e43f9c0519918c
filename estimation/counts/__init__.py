"""Models of how often each person was recorded."""
