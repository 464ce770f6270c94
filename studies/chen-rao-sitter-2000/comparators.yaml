# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Chen, Rao and Sitter (2000): results given only in the text"
description: >-
  Mean imputation's bias in the distribution function, weight adjustment, and cluster values from a
  shifted gamma distribution. The paper does not give its shape; 2 is our choice, with the
  normal's mean and variance.
seed: 2000
replications: 2000

factors:
  clusters:
    normal:
      cluster_value: normal(mu, v)
    gamma:
      cluster_value: mu + v * (gamma(2) - 2) / sqrt(2)
  rho: [0.1, 0.5]
  rate: [0.5, 0.8]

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
    y: per(cluster, cluster_value) + normal(0, v * sqrt((1 - rho) / rho))
    t1: quantile(y, 0.0625)
    t2: quantile(y, 0.2500)
    t3: quantile(y, 0.5000)
    t4: quantile(y, 0.7500)
    t5: quantile(y, 0.9375)

population: fixed
sample: { strata: stratum, cluster: cluster, size: 2, replace: true }

missingness:
  y:
    observed: rate

estimands:
  total: total(y)
  cdf_0625: mean(y <= t1)
  cdf_2500: mean(y <= t2)
  cdf_5000: mean(y <= t3)
  cdf_7500: mean(y <= t4)
  cdf_9375: mean(y <= t5)

methods:
  random: { use: hot-deck, variance: none }
  adjusted: { use: adjusted-hot-deck, variance: none }
  mean: { use: mean-imputation, variance: none, allow_invalid: true }
  weighted: { use: cell-weighting }
reference: random

metrics: [relative_bias, relative_mse]

tables:
  bias:
    rows: [clusters, rho, rate, method]
    columns: [estimand]
    metrics: [relative_bias]
  efficiency:
    rows: [clusters, rho, rate, method]
    columns: [estimand]
    metrics: [relative_mse]
