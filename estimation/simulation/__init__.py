"""Studies on simulated populations, whose true size is known."""
