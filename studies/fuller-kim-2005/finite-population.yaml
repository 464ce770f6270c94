# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: The fractional hot deck on two items when much of the population is sampled
description: >-
  A design of our own. Clusters of five are drawn without replacement from two strata at different
  rates. A continuous and a binary item are each missing at a rate that depends on the cell, and
  sometimes together. The finite population correction must not shrink the variance that comes
  from nonresponse.
seed: 2005
replications: 1000

data:
  size: 600
  variables:
    cluster: ceiling(row() / 5)
    stratum: 1 + (cluster > 40)
    cell: 1 + bernoulli(0.3 + 0.2 * stratum)
    y: 2 * cell + per(cluster, normal(0, 0.5)) + exponential(1)
    b: bernoulli(expit(y - 4))

population: redrawn
sample: { strata: stratum, cluster: cluster, size: 25 }

missingness:
  y:
    observed: switch(cell, 0.8, 0.55)
  b:
    observed: switch(cell, 0.6, 0.8)

estimands:
  mean: mean(y)
  below_3: mean(y < 3)
  share: mean(b)

methods:
  Full: { use: full-data }
  Default: { use: fractional-hot-deck, cells: cell }
  Two-phase:
    use: fractional-hot-deck
    cells: cell
    columns: y
    donors: all
    variance: two-phase
    estimands: [mean, below_3]

tables:
  finite-population:
    rows: [estimand, method]
    columns: [metric]
    metrics: [bias, rmse, variance_relative_bias_mse, coverage]
