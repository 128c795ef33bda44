"""What every algorithm works on: the state of f at a current set, the slack under the limits, and the deadline."""
