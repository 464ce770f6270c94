# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "A synthetic stand-in for Dagdoug, Goga and Haziza (2020), Tables 8 and 9: many predictors"
description: >-
  The paper's smart-meter readings are restricted, so one population of 6,291 autocorrelated
  lognormal curves with a meter effect stands in for them; its mean reading is about 450 and its
  median 190. The outcomes and the response model are the paper's. Compare the ranking of methods,
  not the numbers. Efficiency is relative to regression on the true terms.
seed: 2020
replications: 30

# The paper's N(0, 1500) is read as a standard deviation, and E(2) as a rate.
factors:
  p: [15, 100, 300]
  model:
    Y1:
      outcome: 400 + 2 * x1 + x2 + 2 * x3 + normal(0, 1500)
      terms: x1 + x2 + x3
    Y2:
      outcome: 400 + x1 * x2 + 2 * x3 + normal(0, 1500)
      terms: I(x1 * x2) + x3
    Y3:
      outcome: >-
        500 + 2 * x4 + ifelse(x5 > 156, 400, -400) + 1000 * (x2 > 190) + 300 * (x5 > 200)
        + normal(0, 1500)
      terms: x4 + I(x5 > 156) + I(x2 > 190) + I(x5 > 200)
    Y4:
      outcome: 1 + cos(2 * x1 + x2 + 2 * x3)^2 + exponential(2) - 0.5
      terms: I(cos(2 * x1 + x2 + 2 * x3)^2)

data:
  size: 6291
  variables:
    meter: { value: "normal(0, 1)", latent: true }
    z: { to: p, value: "0.8 * previous + normal(0, ifelse(j == 1, 1, 0.6))", latent: true }
    x: { to: p, value: "190 * exp(meter + 0.85 * z[j])" }
    y: outcome

population: fixed
sample:
  size: 1000

missingness:
  y:
    observed: 0.1 + 0.89 * expit(-0.83 + 0.001 * (2 * x1 + 2 * x2 - 2.5 * x3))

estimands:
  total: total(y)

# RF2-100 has a tenth of RF2's trees, which are slow with many predictors. So are Cubist and BART.
# The paper does not say how many components PCR1 to PCR3 have.
methods:
  Oracle:
    <<: &imputed
      use: learner-imputation
      noise: none
      weighted: false
      variance: none
    learner: linear
    predictors: $terms
  LR: { <<: *imputed, learner: linear }
  MWC50: { <<: *imputed, learner: score-classes, class_size: 50 }
  RF2: { <<: *imputed, learner: forest, trees: 1000, min_node: 5, only: { p: 15 } }
  RF2-100: { <<: *imputed, learner: forest, trees: 100, min_node: 5 }
  # The paper's J is read as depth. Boosting starts from xgboost's 0.5, which gives XGB3 its bias.
  XGB1: { <<: *imputed, learner: boosting, start: 0.5, trees: 50, depth: 3, learning_rate: 0.1 }
  NN: { <<: *imputed, learner: nearest-neighbour, donors: 1, standardise: false }
  SVR3: { <<: *imputed, learner: support-vector, kernel: gaussian }
  AMS5: { <<: *imputed, learner: regression-splines, knots: 5, only: { p: 15 } }
  CUBIST3:
    <<: *imputed
    learner: cubist
    committees: 5
    unbiased: true
    only: &spread [{ p: 15 }, { p: 100, model: Y2 }, { p: 300, model: Y3 }]
  BART: { <<: *imputed, learner: bart, only: *spread }
  PCR1: { <<: *imputed, learner: principal-components, explained: 0.6 }
  PCR2: { <<: *imputed, learner: principal-components, explained: 0.8 }
  PCR3: { <<: *imputed, learner: principal-components, explained: 0.95 }

reference: Oracle
metrics: [relative_mse, relative_bias]

tables:
  table-8:
    title: "A synthetic stand-in for Table 8"
    published: table-8.csv
    where: { p: 15 }
    rows: [p, model, metric]
    columns: [method]
    labels: { metric: { rel_mse: relative_mse, rel_bias: relative_bias } }
  table-9:
    title: "A synthetic stand-in for Table 9"
    published: table-9.csv
    where: { p: [100, 300] }
    rows: [p, model, metric]
    columns: [method]
    labels: { metric: { rel_mse: relative_mse, rel_bias: relative_bias } }
