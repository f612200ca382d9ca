"""Speed, as ratios to other simulators timed in the same run. Run `python -m benchmarks`."""
