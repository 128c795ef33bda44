# The interface of version 0.5.0, which holds those before it. A release adds to this file; nothing is ever taken out.
signatures:
  AOptimalDesign: matrix, *, prior='identity', sigma=None, standardize=True, seed=0, keep=None, formula=None,
    categories=None, replicates=1, table='candidates'
  DOptimalDesign: matrix, *, prior='identity', sigma=None, standardize=False, seed=0, keep=None, formula=None,
    categories=None, replicates=1, table='candidates'
  Coverage: matrix, weights=None
  FacilityLocation: matrix, weights=None, *, table='points', metric='euclidean', radius=None, neighbours=None,
    sites=None, within=None, columns=None, names=None, weight_column=None, keep=None, blanks=None
  Influence: graph, weights=None, *, samples=None, model='ic', probability='indegree', seed=0, roots='balanced'
  Regression: X, y, *, keep=None, categories=None, folds=None, seed=0
  Result: '*, selected, labels, objective, utility, cost, oracle_calls, upper_bound, stopped, evaluations=None,
    details=..., best_gamma=None, seconds=0.0, certificate=..., question=..., unused=...'
  VertexCover: graph, weights=None
  maximize: f, costs, algorithm='refine', *, epsilon=0.1, gamma=None, ties='index', seed=0, time_limit=None, budget=None,
    max_size=None, include=None, exclude=None, effort=None, progress=None, groups=None, at_most=None, at_least=None,
    rivals=None, compare=None, alternatives=..., jobs=...
  score: f, costs, selected, *, budget=None, max_size=None, include=None, exclude=None, groups=None, at_most=None,
    at_least=None, rivals=None
  upper_bound: f, costs, *, budget=None, max_size=None, include=None, exclude=None, groups=None, at_most=None,
    at_least=None, rivals=None
  AOptimalDesign.value: self, selected
  AOptimalDesign.singletons: self
  Coverage.value: self, selected
  Coverage.singletons: self
  FacilityLocation.value: self, selected
  FacilityLocation.singletons: self
  FacilityLocation.total_cost: self, indices, costs
  Influence.value: self, selected
  Influence.singletons: self
  Influence.holdout: self, selected
  Regression.value: self, selected
  Regression.singletons: self
  Result.assignments: self
  Result.to_frame: self
  VertexCover.value: self, selected
  VertexCover.singletons: self
algorithms:
- up
- up_rescan
- roi
- roi_eager
- threshold_roi
- udg
- greedy
- cost_scaled_greedy
- distorted_greedy
- stochastic_distorted_greedy
- refine
- exact
flags:
  ruwsm: --version
  ruwsm run: --brief --out --jobs --set --fresh --no-plots --stand-in --scheduler
  ruwsm reproduce: --out --jobs --set --fresh --no-plots --stand-in --scheduler
  ruwsm plot: ''
  ruwsm solve: --costs --cost-column --unpriced --price --weights --unit-value --budget --max-size --include --exclude
    --q --lambda1 --lambda2 --samples --model --probability --roots --p --prior --sigma --standardize --no-standardize
    --table --metric --radius --target --algorithm --effort --time-limit --gap --epsilon --gamma --ties --seed --jobs
    --format --sheet --encoding --separator --decimal --header --no-header --comments --no-comments --undirected
    --directed --reverse --no-reverse --columns --drop --names --missing --stand-in --csv --json
    --keep --blanks --weight-column --sites --within --neighbours --assignments --map
    --groups --at-most --at-least --rivals --compare --alternatives --report --categories --folds --formula --replicates
  ruwsm compile: ''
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
- demo_d_optimal
- demo_facility_location
- demo_profit
- demo_regression
- demo_vertex_cover
- noisy_oracle
- profit_gnutella08
- profit_nethept
- size_limited
- vertex_cover
json:
  vertex_cover: problem algorithm n m objective utility cost size oracle_calls upper_bound stopped synthetic selected
    question unused optimal
  profit: problem algorithm n m objective utility cost size oracle_calls upper_bound holdout_objective holdout_stderr
    true_lower_bound true_upper_bound confidence samples stopped synthetic selected
  a_optimal: problem algorithm n d objective utility cost size oracle_calls upper_bound stopped synthetic selected
    names
  facility_location: problem algorithm n d objective utility cost size oracle_calls upper_bound total_cost total_cost_bound
    unserved stopped synthetic selected names mean_distance longest_distance loads
  regression: problem algorithm n d objective utility cost size oracle_calls upper_bound stopped synthetic selected
    coefficients
  d_optimal: problem algorithm n d objective utility cost size oracle_calls upper_bound stopped synthetic selected names
runs.csv:
  vertex_cover: problem dataset algorithm epsilon repeat q noise gamma objective utility cost size oracle_calls
    seconds upper_bound stopped label seed
  profit: problem dataset algorithm epsilon repeat lambda1 lambda2 noise gamma objective utility cost size oracle_calls
    seconds holdout_objective holdout_stderr upper_bound stopped true_lower_bound true_upper_bound label seed
  a_optimal: problem dataset algorithm epsilon repeat p noise gamma objective utility cost size oracle_calls seconds
    upper_bound best_gamma stopped label seed
  facility_location: problem dataset algorithm epsilon repeat noise gamma objective utility cost size oracle_calls
    seconds upper_bound stopped price total_cost total_cost_bound label seed mean_distance longest_distance
  regression: problem dataset algorithm epsilon repeat noise gamma objective utility cost size oracle_calls seconds
    upper_bound best_gamma stopped price label seed
summary.csv:
  vertex_cover: problem dataset algorithm epsilon q noise gamma repeats objective utility cost size oracle_calls
    seconds upper_bound objective_min objective_max oracle_calls_min oracle_calls_max stopped objective_mean objective_std
    oracle_calls_mean oracle_calls_std upper_bound_min upper_bound_max upper_bound_mean upper_bound_std label seeds
  profit: problem dataset algorithm epsilon lambda1 lambda2 noise gamma repeats objective utility cost size oracle_calls
    seconds holdout_objective holdout_stderr upper_bound objective_min objective_max oracle_calls_min oracle_calls_max
    holdout_objective_min holdout_objective_max stopped true_lower_bound true_upper_bound objective_mean objective_std
    oracle_calls_mean oracle_calls_std holdout_objective_mean holdout_objective_std upper_bound_min upper_bound_max
    upper_bound_mean upper_bound_std label seeds
  a_optimal: problem dataset algorithm epsilon p noise gamma repeats objective utility cost size oracle_calls seconds
    upper_bound objective_min objective_max oracle_calls_min oracle_calls_max stopped objective_mean objective_std
    oracle_calls_mean oracle_calls_std upper_bound_min upper_bound_max upper_bound_mean upper_bound_std label seeds
  facility_location: problem dataset algorithm epsilon noise gamma repeats objective utility cost size oracle_calls
    seconds upper_bound objective_min objective_max oracle_calls_min oracle_calls_max stopped price total_cost total_cost_bound
    objective_mean objective_std oracle_calls_mean oracle_calls_std upper_bound_min upper_bound_max upper_bound_mean
    upper_bound_std total_cost_min total_cost_max total_cost_mean total_cost_std total_cost_bound_min total_cost_bound_max
    total_cost_bound_mean total_cost_bound_std label seeds
  regression: problem dataset algorithm epsilon noise gamma repeats objective utility cost size oracle_calls seconds
    upper_bound objective_min objective_max oracle_calls_min oracle_calls_max stopped price objective_mean objective_std
    oracle_calls_mean oracle_calls_std upper_bound_min upper_bound_max upper_bound_mean upper_bound_std label seeds
manifest: format_version kind name config datasets failures versions
manifest_dataset: name title credit synthetic size digest question
claims.csv: id claim paper measured rule cases_passed verdict likely_reason
claims: profit-up-near-roi profit-up-above-udg profit-up-as-cheap-as-udg profit-up-as-cheap-as-udg-without-singletons
  profit-up-cheaper-than-lazy-roi profit-up-cheaper-than-eager-roi cover-rises-with-q cover-up-near-roi cover-up-above-udg
  cover-up-as-cheap-as-udg cover-up-as-cheap-as-udg-without-singletons design-up-as-cheap-as-udg design-up-as-cheap-as-udg-without-singletons
  design-roi-most-calls design-roi-once-most-calls design-roi-above-udg-random-index design-roi-above-udg-random-cheapest
  design-roi-above-udg-identity-index design-roi-above-udg-identity-cheapest design-up-above-udg-random-index design-up-above-udg-random-cheapest
  design-up-above-udg-identity-index design-up-above-udg-identity-cheapest
picks.csv: order label cost gain running_profit loss_if_dropped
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
- problem: profit
  datasets: {path: data.csv, format: xlsx, sheet: 2, reverse: true, costs: data.csv, unpriced: exclude, include: a, exclude: [b]}
  sweeps: {budget: 5, max_size: 2, unit_value: 3}
  algorithms: [{name: refine, effort: 3, label: mine}, {name: up, gamma: 0.5, time_limit: 1}]
  options: {roots: random}
  seed: [1, 2]
- problem: a_optimal
  datasets: {path: data.csv, names: 1, cost_column: 2}
  algorithms: roi
  options: {standardize: false}
- problem: facility_location
  datasets: data.csv
  sweeps: {price: 1}
  algorithms: roi
  options: {table: points, metric: cosine, radius: 1}
- problem: regression
  datasets: data.csv
  sweeps: {max_size: 1}
  algorithms: roi
  options: {target: y}
- problem: facility_location
  datasets: {path: data.csv, names: [1, 2], keep: 3, weight_column: 4, costs: data.csv#1, cost_column: 2, blanks: mirror}
  sweeps: {max_size: 1, within: [1, 2]}
  algorithms: roi
  options: {metric: great_circle, sites: data.csv}
- problem: d_optimal
  datasets: {path: data.csv, groups: [data.csv, 2], rivals: [[a, b]]}
  sweeps: {max_size: 4, at_most: [2, "agency=1"], at_least: {agency: 1}}
  algorithms: refine
  options: {formula: linear, prior: none, replicates: 2, categories: 1}
- problem: a_optimal
  datasets: data.csv
  sweeps: {max_size: 1}
  algorithms: refine
  options: {table: snapshots}
- problem: regression
  datasets: data.csv
  sweeps: {max_size: 1}
  algorithms: refine
  options: {target: y, categories: [1], folds: 2}
