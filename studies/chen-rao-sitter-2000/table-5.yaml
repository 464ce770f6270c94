# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Chen, Rao and Sitter (2000), Table 5: the bootstrap for the distribution function"
description: >-
  The relative bias of the Shao-Sitter bootstrap's variance under adjusted random imputation, with
  two or four clusters per stratum.
seed: 2000
replications: 5000

factors:
  rho: [0.1, 0.3, 0.5]
  rate: [0.6, 0.8]
  n_h: [2, 4]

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
sample: { strata: stratum, cluster: cluster, size: n_h, replace: true }

missingness:
  y:
    observed: rate

estimands:
  cdf_0625: mean(y <= t1)
  cdf_2500: mean(y <= t2)
  cdf_5000: mean(y <= t3)
  cdf_7500: mean(y <= t4)
  cdf_9375: mean(y <= t5)

# The paper takes 2,000 resamples. The table shows only the mean of the variance estimates, which
# is the same for any number, since they divide by one less. Its text says that resamples get
# "random imputation"; they get the adjusted method, as the sample did.
methods:
  adjusted-bootstrap: { use: adjusted-hot-deck, variance: bootstrap, resamples: 5 }

metrics: [variance_relative_bias_mse]

tables:
  table-5:
    published: table-5.csv
    rows: [rate, estimand]
    columns: [n_h, rho]
    labels:
      metric: { variance_rel_bias: variance_relative_bias_mse }
      estimand:
        cdf_0.0625: cdf_0625
        cdf_0.2500: cdf_2500
        cdf_0.5000: cdf_5000
        cdf_0.7500: cdf_7500
        cdf_0.9375: cdf_9375
