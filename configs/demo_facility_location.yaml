# Representative rows of built-in data, at a price for each.
problem: facility_location
datasets: [{name: housing, drop: 12}]  # Column B; datasets/README.md says why.
sweeps:
  - {price: [100, 200, 500, 1000, 2000]}
algorithms:
  - {name: up, epsilon: [0.1, 0.5]}
  - roi
  - greedy
  - {name: refine, effort: 500}
