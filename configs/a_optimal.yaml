# The paper's design experiment. It does not give its prior; this is Harshaw et al.'s.
problem: a_optimal
datasets: [housing, segment]
sweeps:
  - {p: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]}
algorithms:
  - {name: up, epsilon: [0.1, 0.2, 0.5]}
  - roi
  - {name: udg, repeats: 10}
options: {prior: random}
