# Vertex cover on built-in data.
problem: vertex_cover
datasets:
  - {generator: power_law, nodes: 1000, arcs: 6000, seed: 1}
sweeps:
  - {q: [1, 2, 4, 6, 8, 10, 12]}
algorithms:
  - {name: up, epsilon: [0.1, 0.2, 0.5]}
  - roi
  - {name: udg, repeats: 10}
  - refine
