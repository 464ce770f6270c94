# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Yang and Kim (2016), Table 2: Wald and profile intervals in a normal regression"
description: >-
  The outcome is missing at random in about 37% of rows. The exact observed likelihood (lobs) is
  compared with fractional imputation from a normal (h1) and a t (h2) proposal.
seed: 2016
replications: 2000

factors:
  n: [20, 50, 100]
  m: [100, 500, 1000]

data:
  size: n
  variables:
    x: normal(1, 1)
    y: 2 + x + normal(0, 1)

missingness:
  y:
    observed: expit(0.45 + 0.1 * x)

estimands:
  beta1: { of: parameter(model).x, truth: 1 }
  sigma2: { of: parameter(model).variance, truth: 1 }

methods:
  lobs-Wald: { use: observed-likelihood, outcome: y, interval: wald, only: { m: 100 } }
  lobs-Wilks: { use: observed-likelihood, outcome: y, only: { m: 100 } }
  FI-h1-Wald: { use: parametric-fractional, outcome: y, m: $m, proposal: normal, interval: wald }
  FI-h1-Wilks: { use: parametric-fractional, outcome: y, m: $m, proposal: normal }
  FI-h2-Wald: { use: parametric-fractional, outcome: y, m: $m, proposal: t, interval: wald }
  FI-h2-Wilks: { use: parametric-fractional, outcome: y, m: $m, proposal: t }

tables:
  table-2:
    published: table-2.csv
    rows: [method, n, m]
    columns: [estimand, metric]
    labels:
      metric: { ci_length: interval_length }
    notes:
      - where: { method: lobs-Wald }
        note: >-
          Our intervals use the estimated variance, equal their closed form, and match the paper's own
          fractional imputation rows, of which they are the limit. The printed lengths are those that
          the true variance would give: for sigma2, 2 × 1.96 × √(2 / respondents) is about 1.56, 0.98
          and 0.70.
