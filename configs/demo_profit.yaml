# Profit on built-in data.
problem: profit
datasets:
  - {generator: power_law, nodes: 1000, arcs: 6000, seed: 1}
sweeps:
  - {lambda1: [0.2, 0.4, 0.6, 0.8, 1.0], lambda2: 1.2}
algorithms:
  - {name: up, epsilon: [0.1, 0.2, 0.5]}
  - roi
  - {name: udg, repeats: 10}
  - refine
