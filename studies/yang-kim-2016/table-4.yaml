# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Yang and Kim (2016), Table 4 and Figure 2: likelihood-ratio tests of two equal means"
description: >-
  A bivariate normal with y incomplete, tested on the full data, on complete cases, by Meng and
  Rubin's rule (MI) and by fractional imputation (FI). The second table is the distribution function
  of the p-values under the null hypothesis, which the paper shows as histograms.
seed: 2016
replications: 2000

factors:
  mechanism:
    MCAR: { p: 0.6 }
    MAR: { p: expit(1 - 1.5 * x) }

scenarios:
  - { mu_x: 0, mu_y: 0 }
  - { mu_x: -0.1, mu_y: 0.1 }
  - { mu_x: -0.2, mu_y: 0 }
  - { mu_x: 0, mu_y: 0.2 }
  - { mu_x: -0.3, mu_y: 0.3 }

data:
  size: 200
  variables:
    x: normal(mu_x, 1)
    y: normal(mu_y - 0.5 * (x - mu_x), sqrt(0.75))

missingness:
  y:
    observed: p

estimands:
  equal_means: test

methods:
  FULL: &test
    use: full-data-likelihood
    model: bivariate-normal
    columns: [x, y]
    hypothesis: mean_x = mean_y
  CC: { <<: *test, use: observed-likelihood, complete_cases: true }
  MI: { use: pooled-likelihood-ratio, columns: [x, y], hypothesis: mean_x = mean_y, m: 1000 }
  FI: { <<: *test, use: parametric-fractional, m: 1000 }

metrics: [rejection_at_0.05]

tables:
  table-4:
    published: table-4.csv
    rows: [mechanism, mu_x, mu_y]
    columns: [estimand, metric, method]
    labels:
      estimand: { mu_x-mu_y: equal_means }
      alpha: { 0.05: { metric: rejection_at_0.05 }, 0.1: { metric: rejection_at_0.1 } }
  figure-2:
    title: Share of null p-values at or below each level
    where: { mu_x: 0, mu_y: 0 }
    rows: [mechanism, mu_x, mu_y, metric]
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
