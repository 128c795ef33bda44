# The columns that predict house values, on built-in data. datasets/README.md says why B is left out.
problem: regression
datasets:
  - {name: housing, drop: B}
options: {target: MEDV}
sweeps:
  - {price: [0.001, 0.003, 0.01, 0.03, 0.1]}
  - {price: 0.001, max_size: [1, 2, 4, 6, 8]}
algorithms: [up, greedy, refine, exact]
