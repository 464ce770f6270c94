# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Riddles (2013), Table 2.1: optimal propensity weighting in simple random samples"
description: >-
  Response depends on x2 and the outcome on x1, and both working models are right. The thesis drew
  one population with its respondents; here twenty such populations share the samples.
seed: 2013
replications: 5000

factors:
  n: [100, 400]

data:
  size: 10000
  variables:
    x1: normal(2, 1)
    x2: normal(-1 + 0.5 * (x1 - 2), variance = 0.75)
    y: 1 + x1 + normal(0, 1)

population: { kind: fixed, count: 20, fixed_response: true }
sample: { size: n }

missingness:
  y:
    observed: expit(2 + x2)

estimands:
  mean_y: mean(y)

# The thesis does not say whether it added the variance due to response. Its population fixes who
# responds, so that part is no share of the Monte Carlo variance, and is left out.
methods:
  PSA-MLE: &weighting
    use: propensity
    response: x2
    form: unnormalised
    variance: pseudo-values
    fixed_response: true
  PSA-CAL: { <<: *weighting, fit: calibration }
  AUG: { <<: *weighting, use: augmented-propensity, predictors: x1 }
  OPT: { <<: *weighting, use: doubly-robust, predictors: x1 }

tables:
  table-2-1:
    published: table-2-1.csv
    rows: [n, method]
    columns: [metric]
    labels:
      metric: { variance_rel_bias: variance_relative_bias, variance_t_stat: variance_bias_t }
