# The paper's profit experiment on NetHEPT.
problem: profit
datasets: [nethept]
sweeps:
  - {lambda1: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0], lambda2: 1.0}
  - {lambda1: 0.1, lambda2: [0.8, 1.0, 1.2, 1.4, 1.6, 1.8, 2.0]}
algorithms:
  - {name: up, epsilon: [0.1, 0.2, 0.5]}
  - roi
  - {name: udg, repeats: 10}
options: {roots: random}
