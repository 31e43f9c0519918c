"""The Bayesian models of Puza, Johnson, O'Neill and Barry (2008)."""
