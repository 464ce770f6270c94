# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Chen, Rao and Sitter (2000), Table 4: the distribution function"
description: >-
  The share of units at or below five quantiles of the population, from the samples of Tables 2
  and 3.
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
    t1: quantile(y, 0.0625)
    t2: quantile(y, 0.2500)
    t3: quantile(y, 0.5000)
    t4: quantile(y, 0.7500)
    t5: quantile(y, 0.9375)

population: { kind: fixed, count: 20 }
sample: { strata: stratum, cluster: cluster, size: 2, replace: true }

missingness:
  y:
    observed: rate

estimands:
  cdf_0625: mean(y <= t1)
  cdf_2500: mean(y <= t2)
  cdf_5000: mean(y <= t3)
  cdf_7500: mean(y <= t4)
  cdf_9375: mean(y <= t5)

methods:
  random: { use: hot-deck, variance: none }
  adjusted: { use: adjusted-hot-deck, variance: none }
reference: random

metrics: [relative_bias, relative_mse]

tables:
  table-4:
    published: table-4.csv
    rows: [rho, estimand]
    columns: [metric, rate]
    where: { method: adjusted }
    labels:
      metric: { rel_bias: relative_bias, rel_mse: relative_mse }
      estimand:
        cdf_0.0625: cdf_0625
        cdf_0.2500: cdf_2500
        cdf_0.5000: cdf_5000
        cdf_0.7500: cdf_7500
        cdf_0.9375: cdf_9375
    notes:
      - where: { rho: 0.1, rate: 0.6, estimand: cdf_0.9375, metric: rel_bias }
        note: >-
          Probably chance, in one cell of 120. Both biases are under a tenth of one percent, and
          ours at this quantile are within two Monte Carlo errors of zero in all twelve settings.
          The paper prints 0.05 or 0.06 at this rate for every rho, as shared random numbers would.
