# The baselines of the size-limited literature beside refine and the upper bound, for vertex cover on Eu-Email.
problem: vertex_cover
datasets: [eu-email]
sweeps:
  - {q: 6, max_size: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 120, 130]}
algorithms:
  - greedy
  - cost_scaled_greedy
  - distorted_greedy
  - {name: stochastic_distorted_greedy, epsilon: [0.1, 0.2], repeats: 10}
  - refine
