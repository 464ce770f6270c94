# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Chen (2012), Table 3.3: two-phase sampling with a known population mean"
description: >-
  The mean of x1 is known, x2 is recorded in a simple random first phase, and y in a Poisson second
  phase. The thesis used one unpublished population, so the replicates are divided among twenty.
seed: 2012
replications: 10000 # twice the thesis's, to give each population 500

data:
  size: 1000
  variables:
    x1: normal(2, 1)
    x2: 2 + 0.6 * (x1 - 2) + normal(0, 0.8)
    z: chisq(1) + 1
    y: 1 + 0.8 * (z - 2) + 1.5 * (x1 - 2) + 0.5 * (x2 - 2)^2 + z / 5 * (chisq(1) - 1)
    x1_mean: mean(x1)

population: { kind: fixed, count: 20 }
sample:
  size: 200
  variables:
    p2: pmin(1, 50 * z / sum(z)) # the thesis's formula exceeds 1 for nearly 1% of units

missingness:
  y: { observed: p2 }

estimands:
  mean_y: mean(y)

methods:
  HJ: { use: propensity, probability: p2 }
  HT: { use: propensity, probability: p2, form: unnormalised }
  # The first phase's mean of x2 divides by its own size. The thesis divides by the second phase's
  # estimate of N, which would make the estimate depend on the origin of x2.
  REG:
    use: two-phase-regression
    probability: p2
    predictors: x2
    constraints: x1 - x1_mean
    first_phase: plain
  NEW: &phases { use: respondent-el, probability: p2, predictors: x2, constraints: x1 - x1_mean }
  REG2: { <<: *phases, use: two-phase-regression }

tables:
  table-3-3:
    published: table-3-3.csv
    rows: [method]
    columns: [estimand, metric]
    metrics: [bias, variance, mse]
  intervals:
    title: Standard errors and Wald intervals, which the thesis does not tabulate
    rows: [method]
    columns: [estimand, metric]
    metrics: [sd, mean_se, coverage]
