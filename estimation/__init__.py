"""Single-source capture-recapture: the size of a hidden population from one register."""
