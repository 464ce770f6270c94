# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Riddles (2013), Table 2.2: optimal propensity weighting in stratified samples"
description: >-
  A binary outcome whose logistic working model is right in Pop1 and wrong in Pop2. The thesis drew
  one population of each kind with its respondents; here twenty of each share the samples.
seed: 2013
replications: 5000

factors:
  population:
    Pop1:
      log_odds: 2 * x - 0.5
    Pop2:
      log_odds: 1.5 - 0.25 * (x - 1.5)^2

data:
  size: 10000
  variables:
    stratum: blocks([1000, 2000, 3000, 4000])
    x: normal(1, 1)
    y: bernoulli(expit(log_odds))

population: { kind: fixed, count: 20, fixed_response: true }
sample: { size: 100, strata: stratum }

missingness:
  y:
    observed: expit(1.5 - 0.7 * x)

estimands:
  mean_y: mean(y)

# The thesis does not say whether it added the variance due to response. Its population fixes who
# responds, so that part is no share of the Monte Carlo variance, and is left out.
methods:
  PSA-MLE: &weighting
    use: propensity
    response: x
    form: unnormalised
    variance: pseudo-values
    fixed_response: true
  PSA-CAL: { <<: *weighting, fit: calibration }
  AUG-1: { <<: *weighting, use: augmented-propensity, predictors: x }
  AUG-2:
    <<: *weighting
    use: augmented-propensity
    predictors: x
    outcome_model: logistic
    outcome_fit: least-variance

tables:
  table-2-2:
    published: table-2-2.csv
    rows: [population, method]
    columns: [metric]
    labels:
      metric: { variance_rel_bias: variance_relative_bias, variance_t_stat: variance_bias_t }
