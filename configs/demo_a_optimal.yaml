# Design on built-in data.
problem: a_optimal
datasets: [housing]
sweeps:
  - {p: [0.1, 0.3, 0.5, 0.7, 0.9]}
algorithms:
  - {name: up, epsilon: [0.1, 0.2, 0.5]}
  - roi
  - {name: udg, repeats: 10}
  - {name: refine, effort: 500}
