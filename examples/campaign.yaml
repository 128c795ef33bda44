# What a larger budget would buy.
problem: profit
datasets:
  - name: campaign
    path: follows.csv
    reverse: true
    costs: prices.csv
    unpriced: exclude
    weights: values.csv
    include: [bike_repair, tour_diary]
    exclude: race_photos
sweeps: {budget: [2000, 3000, 4000, 5000, 6000, 7000, 8000, 9000]}
algorithms: exact
options: {probability: 0.25, samples: 1e6}
