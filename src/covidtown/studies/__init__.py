"""Many runs: ensembles, their limits and their results."""
