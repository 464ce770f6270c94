# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Chen, Rao and Sitter (2000), Tables 2 and 3: a total and its jackknife"
description: >-
  Adjusted random imputation against the random hot deck, in stratified samples of two clusters
  per stratum with uniform response. Each has its own adjusted jackknife.
seed: 2000
replications: 10000

factors:
  rho: [0.1, 0.3, 0.5]
  rate: [0.5, 0.6, 0.7, 0.8]

# The paper's Table 1 (design-table-1-population.csv): 1,000 clusters of 10 units, in 32 strata.
data:
  size: 10000
  variables:
    stratum:
      latent: true
      value: >-
        blocks([13, 16, 20, 25, 25, 25, 25, 28, 28, 28, 31, 31, 31, 31, 31, 31,
        31, 31, 31, 34, 34, 34, 34, 37, 37, 37, 37, 39, 39, 42, 42, 42])
    cluster: { value: ceiling(row() / 10), latent: true }
    mu:
      latent: true
      value: >-
        switch(stratum,
        200, 175, 150, 190, 165, 190, 180, 170, 160, 180, 170, 160, 150, 180, 170, 160,
        150, 140, 130, 120, 110, 100, 150, 125, 100, 150, 125, 100, 75, 75, 75, 75)
    v: { value: mu / 10, latent: true }
    y: per(cluster, normal(mu, v)) + normal(0, v * sqrt((1 - rho) / rho))

population: { kind: fixed, count: 20 }
sample: { strata: stratum, cluster: cluster, size: 2, replace: true }

missingness:
  y:
    observed: rate

estimands:
  total: total(y)

methods:
  random: { use: hot-deck }
  adjusted: { use: adjusted-hot-deck }
reference: random

metrics: [variance_relative_bias_mse, coverage]

tables:
  table-2:
    published: table-2.csv
    rows: [rho]
    columns: [metric, rate]
    where: { method: adjusted }
    labels:
      metric: { rel_bias: relative_bias, rel_mse: relative_mse }
  table-3:
    published: table-3.csv
    rows: [rho]
    columns: [metric, rate]
    where: { method: adjusted }
    labels:
      metric:
        variance_rel_bias: variance_relative_bias_mse
        variance_estimator_rel_mse: relative_variance_estimator_mse
