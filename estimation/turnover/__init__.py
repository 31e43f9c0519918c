"""People who come and go: tests from the timing of records, and the open models."""
