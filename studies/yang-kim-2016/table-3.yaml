# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Yang and Kim (2016), Table 3 and Figure 1: tests of a slope under skewed errors"
description: >-
  The errors are exponential but the working model is normal. The second table is the distribution
  function of the p-values under the null hypothesis, which the paper shows as histograms.
seed: 2016
replications: 2000

factors:
  beta2: [0, 0.3, 0.5]

data:
  size: 100
  variables:
    x1: normal(0, 1)
    x2: normal(0.5 * x1, sqrt(0.75))
    y: -2 + x1 + beta2 * x2 + exponential(1) - 1

missingness:
  y:
    observed: expit(0.5 + 0.2 * x1 + 0.2 * x2)

estimands:
  slope: test

methods:
  FI-Wilks: &fi { use: parametric-fractional, outcome: y, m: 100, hypothesis: x2 = 0 }
  FI-Wald: { <<: *fi, interval: wald }

metrics: [rejection_at_0.05]

tables:
  table-3:
    published: table-3.csv
    rows: [beta2]
    columns: [estimand, metric, method]
    labels:
      estimand: { beta2: slope }
      alpha: { 0.05: { metric: rejection_at_0.05 }, 0.1: { metric: rejection_at_0.1 } }
  figure-1:
    title: Share of null p-values at or below each level
    where: { beta2: 0 }
    rows: [beta2, metric]
    columns: [estimand, method]
    metrics:
      [
        rejection_at_0.01,
        rejection_at_0.05,
        rejection_at_0.1,
        rejection_at_0.25,
        rejection_at_0.5,
        rejection_at_0.75,
        rejection_at_0.9,
      ]
