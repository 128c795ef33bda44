# The interface of version 0.1.0. A release adds to this file; nothing is ever taken out.
signatures:
  AOptimalDesign: matrix, *, prior='identity', sigma=None, standardize=True, seed=0
  Coverage: matrix, weights=None
  Influence: graph, weights=None, *, samples=None, model='ic', probability='indegree', seed=0
  Result: '*, selected, labels, objective, utility, cost, oracle_calls, upper_bound, stopped'
  VertexCover: graph, weights=None
  maximize: f, costs, algorithm='refine', *, epsilon=0.1, gamma=None, ties='index', seed=0, time_limit=None
  upper_bound: f, costs
  Coverage.value: self, selected
  Coverage.singletons: self
  VertexCover.value: self, selected
  VertexCover.singletons: self
  Influence.value: self, selected
  Influence.singletons: self
  Influence.holdout: self, selected
  AOptimalDesign.value: self, selected
  AOptimalDesign.singletons: self
algorithms:
- up
- roi
- roi_eager
- threshold_roi
- udg
- refine
- exact
flags:
  ruwsm: --version
  ruwsm run: --out --jobs --set --fresh --no-plots --stand-in --scheduler
  ruwsm reproduce: --out --jobs --set --fresh --no-plots --stand-in --scheduler
  ruwsm plot: ''
  ruwsm solve: --algorithm --epsilon --time-limit --gamma --ties --seed --q --lambda1 --lambda2 --p --costs --weights
    --samples --model --probability --prior --sigma --undirected --directed --columns --drop --missing --header
    --no-header --comments --no-comments --separator --decimal --encoding --jobs --stand-in --json
  ruwsm datasets: ''
  ruwsm datasets list: ''
  ruwsm datasets fetch: ''
shipped_configs:
- a_optimal
- beyond_paper
- beyond_paper_design_identity
- beyond_paper_design_random
- beyond_paper_gnutella08
- beyond_paper_nethept
- demo_a_optimal
- demo_profit
- demo_vertex_cover
- noisy_oracle
- profit_gnutella08
- profit_nethept
- vertex_cover
json:
  vertex_cover: problem algorithm n m objective utility cost size oracle_calls upper_bound stopped synthetic selected
  profit: problem algorithm n m objective utility cost size oracle_calls upper_bound holdout_objective holdout_stderr
    stopped synthetic selected
  a_optimal: problem algorithm n d objective utility cost size oracle_calls upper_bound stopped synthetic selected
runs.csv:
  vertex_cover: problem dataset algorithm epsilon repeat q noise gamma objective utility cost size oracle_calls
    seconds upper_bound stopped
  profit: problem dataset algorithm epsilon repeat lambda1 lambda2 noise gamma objective utility cost size oracle_calls
    seconds holdout_objective holdout_stderr upper_bound stopped
  a_optimal: problem dataset algorithm epsilon repeat p noise gamma objective utility cost size oracle_calls seconds
    upper_bound best_gamma stopped
summary.csv:
  vertex_cover: problem dataset algorithm epsilon q noise gamma repeats objective utility cost size oracle_calls
    seconds upper_bound objective_min objective_max oracle_calls_min oracle_calls_max stopped
  profit: problem dataset algorithm epsilon lambda1 lambda2 noise gamma repeats objective utility cost size oracle_calls
    seconds holdout_objective holdout_stderr upper_bound objective_min objective_max oracle_calls_min oracle_calls_max
    holdout_objective_min holdout_objective_max stopped
  a_optimal: problem dataset algorithm epsilon p noise gamma repeats objective utility cost size oracle_calls seconds
    upper_bound objective_min objective_max oracle_calls_min oracle_calls_max stopped
manifest: format_version kind name config datasets failures versions
manifest_dataset: name title credit synthetic size digest
claims.csv: id claim paper measured rule cases_passed verdict likely_reason
claims: profit-up-near-roi profit-up-above-udg profit-up-as-cheap-as-udg profit-up-cheaper-than-lazy-roi profit-up-cheaper-than-eager-roi
  cover-rises-with-q cover-up-near-roi cover-up-above-udg cover-up-as-cheap-as-udg design-up-as-cheap-as-udg design-roi-most-calls
  design-roi-above-udg-random-index design-roi-above-udg-random-cheapest design-roi-above-udg-identity-index design-roi-above-udg-identity-cheapest
  design-up-above-udg-random-index design-up-above-udg-random-cheapest design-up-above-udg-identity-index design-up-above-udg-identity-cheapest
configs:
- problem: vertex_cover
  datasets:
  - {path: data.csv, name: own, costs: data.csv, weights: data.csv, encoding: cp1252, separator: comma, decimal: point,
     header: true, comments: false, undirected: true, columns: [1, 2]}
  - {name: tiny-hubs, undirected: true}
  - {generator: power_law, nodes: 9, arcs: 9, exponent: 3, undirected: true, seed: 1}
  - {generator: uniform, nodes: 9, arcs: 9}
  sweeps: [{q: [1, 2], noise: 0.1}]
  algorithms: [{name: up, epsilon: [0.1], repeats: 2}, {name: refine, time_limit: 5}, {name: exact, time_limit: 5}]
  gamma: guess
  ties: cheapest
  seed: 3
  upper_bound: false
  x-anchor: 1
- problem: profit
  datasets: tiny-hubs
  sweeps: {lambda1: 1, lambda2: 1}
  algorithms: roi
  options: {samples: 100, model: lt, probability: 0.1}
- problem: a_optimal
  datasets: [{path: data.csv, drop: [1], missing: drop}, {generator: gaussian, rows: 9, features: 2, seed: 1}]
  sweeps: {p: 0.5}
  algorithms: udg
  options: {prior: data.csv, sigma: 1}
  gamma: 0.5
