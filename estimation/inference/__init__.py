"""What every model shares: one solver, one size routine, the status rules and the intervals."""
