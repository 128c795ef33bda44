# The information gained is submodular, so the paper's guarantees apply. The data is built in.
problem: d_optimal
datasets: [housing]
sweeps:
  - {p: [0.1, 0.3, 0.5, 0.7, 0.9]}
algorithms:
  - {name: up, epsilon: [0.1, 0.2, 0.5]}
  - roi
  - {name: udg, repeats: 10}
  - {name: refine, effort: 500}
