# Profit against δ, when the algorithms see f through an oracle that is off by up to δ. Each repeat has its own errors.
problem: vertex_cover
datasets: [eu-email, protein]
sweeps:
  - {q: 6, noise: [0, 0.1, 0.2, 0.5, 1, 2, 5, 10]}
algorithms:
  - {name: up, epsilon: [0.1, 0.2, 0.5], repeats: 10}
  - {name: roi, repeats: 10}
  - {name: udg, repeats: 10}
