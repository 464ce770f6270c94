# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Chen (2012), Table 3.2: empirical likelihoods for a mean with a missing outcome"
description: >-
  The working models are a linear outcome in x and z, and a logistic response in x. The first is
  right under model A, and the second under mechanism M1.
seed: 2012
replications: 2000

factors:
  model:
    A:
      outcome: 0.5 + 0.5 * x + 0.5 * z + e
    B:
      outcome: 0.8 * (x - 0.5)^2 + 0.8 * e
  mechanism:
    M1:
      p: expit(-0.5 + x)
    M2:
      p: ifelse(abs(x) < 1.5, 0.3 + 0.175 * abs(x), 1)

scenarios:
  - { scenario: 1, model: A, mechanism: M1 }
  - { scenario: 2, model: A, mechanism: M2 }
  - { scenario: 3, model: B, mechanism: M1 }
  - { scenario: 4, model: B, mechanism: M2 }

data:
  size: 200
  variables:
    x: normal(1, 1)
    z: normal(0, 1)
    e: { value: exponential(1) - 1, latent: true }
    y: outcome

missingness:
  y: { observed: p }

estimands:
  mean_y: { of: mean(y), truth: 1 }

methods:
  QZ: &working { use: biased-sample-el, response: x, predictors: x + z }
  CLQ: { <<: *working, use: split-sample-el }
  QZL1: { <<: *working, use: whole-sample-el, fit: likelihood }
  QZL2: { <<: *working, use: whole-sample-el, fit: joint }
  NEW(MLE): { <<: *working, use: respondent-el, fit: likelihood }
  NEW(CAL): { <<: *working, use: respondent-el, fit: calibration }
  NEW(NP1): { <<: *working, use: respondent-el, fit: kernel }
  NEW(NP2): { use: respondent-el, response: x, predictors: 1, fit: kernel }

tables:
  table-3-2:
    published: table-3-2.csv
    rows: [scenario, model, mechanism, method]
    columns: [estimand, metric]
    metrics: [bias, variance, mse]
  intervals:
    title: Standard errors and Wald intervals, which the thesis does not tabulate
    rows: [scenario, model, mechanism, method]
    columns: [estimand, metric]
    metrics: [sd, mean_se, coverage]
