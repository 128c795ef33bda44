"""The spread of a cascade, as the coverage of a sample of reverse-reachable (RR) sets."""
