# The paper's directed vertex cover experiment.
problem: vertex_cover
datasets: [eu-email, protein]
sweeps:
  - {q: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]}
algorithms:
  - {name: up, epsilon: [0.1, 0.2, 0.5]}
  - roi
  - {name: udg, repeats: 10}
