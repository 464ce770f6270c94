# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Imputation within cells: bias, variance estimates and coverage"
description: >-
  Our own study, on the population of Chen, Rao and Sitter (2000). Response differs between three
  cells that cut across clusters and predict y. Every method uses its default variance, except the
  Shao-Sitter bootstrap, which is shown for comparison.
seed: 2000
replications: 1500

factors:
  rho: [0.3]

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
    cell: categorical([0.3, 0.4, 0.3])
    y: 20 * cell + per(cluster, normal(mu, v)) + normal(0, v * sqrt((1 - rho) / rho))
    t2: quantile(y, 0.2500)

population: fixed
sample: { strata: stratum, cluster: cluster, size: 2, replace: true }

missingness:
  y:
    observed: switch(cell, 0.8, 0.6, 0.45)

estimands:
  total: total(y)
  cdf_2500: mean(y <= t2)

methods:
  no-cells: { use: hot-deck, estimands: [total] }
  random: { use: hot-deck, cells: cell }
  adjusted: { use: adjusted-hot-deck, cells: cell, resamples: 50 }
  adjusted-bootstrap:
    {
      use: adjusted-hot-deck,
      cells: cell,
      variance: bootstrap,
      resamples: 50,
      estimands: [cdf_2500],
    }
  mean: { use: mean-imputation, cells: cell, estimands: [total] }
  weighted: { use: cell-weighting, cells: cell }

metrics: [relative_bias, variance_relative_bias_mse, coverage]

tables:
  cells:
    rows: [estimand, method]
    columns: [metric]
