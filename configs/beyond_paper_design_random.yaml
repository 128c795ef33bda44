# The paper's algorithms beside refine and the upper bound, for design with the random prior.
problem: a_optimal
datasets: [housing, segment]
sweeps:
  - {p: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]}
algorithms:
  - {name: up, epsilon: [0.1, 0.2, 0.5]}
  - roi
  - {name: udg, repeats: 10}
  - refine
options: {prior: random}
