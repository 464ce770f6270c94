# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: Intervals after single imputation by a learner
description: >-
  A stratified sample of 400 with unequal weights, in which a third of a continuous and of a binary
  item is missing at random. Linear has the true terms, and the others must find the curve. A
  variance ratio near 1 shows that the bootstrap is right; coverage also needs a small bias.
seed: 2020
replications: 500

data:
  size: 20000
  variables:
    x1: uniform(-2, 2)
    x2: uniform(-2, 2)
    stratum: x2 > 1
    y: 10 + x1 + 0.5 * x1^2 + x2 + normal(0, 1.5)
    z: bernoulli(expit(x1 + 0.5 * x1^2 - 0.5 * x2 - 1))

population: fixed
sample:
  strata: stratum
  size: ifelse(stratum, 160, 240)

missingness:
  y: { observed: expit(0.8 + 0.6 * x1) }
  z: { observed: expit(0.8 + 0.6 * x1) }

estimands:
  total: total(y)
  median: median(y)
  share: mean(z)

methods:
  Linear:
    <<: &imputed { use: learner-imputation, predictors: x1 + x2, resamples: 50 }
    learner: linear
    predictors: x1 + I(x1^2) + x2
  Linear-n-1: { <<: *imputed, learner: linear, predictors: x1 + I(x1^2) + x2, variance: bootstrap }
  Splines: { <<: *imputed, learner: regression-splines, knots: 2 }
  Hot-deck: { <<: *imputed, learner: score-classes, classes: 10, noise: donor }
  CART: { <<: *imputed, learner: cart, noise: donor }
  Boosting: { <<: *imputed, learner: boosting, replications: 150 }
  Forest: { <<: *imputed, learner: forest, trees: 50, replications: 150 }
  Nearest:
    { <<: *imputed, learner: nearest-neighbour, donors: 1, noise: none, estimands: [total, share] }
  Nearest-5: { <<: *imputed, learner: nearest-neighbour }

tables:
  main:
    rows: [estimand, method]
    columns: [metric]
    metrics: [standardised_bias, sd, variance_ratio, coverage]
