# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Dagdoug, Goga and Haziza (2020), Figures 6 to 8: quartiles"
description: >-
  Quartiles of two outcomes under two response mechanisms, by random imputation with the residuals
  of the fit itself. NN imputes its donor's value, which needs no noise. XGB1-CV is not in the
  paper: it draws cross-validated residuals within ten classes of predictions.
seed: 2020
replications: 500

# The paper's exp{1 + a}^-1 is read as expit(a), which gives its response rate of one half.
# NR3 and NR4 leave the range from 0 to 1 in rare rows, and are cut off there.
factors:
  mechanism:
    NR1:
      p: 0.1 + 0.79 * expit(0.5 * (0.75 + index))
    NR3:
      p: pmin(pmax(0.55 * expit(0.4 * (6.5 + index)) + 0.02 - 0.01 * x2^3, 0), 1)

data:
  size: 10000
  variables:
    x1: normal(0, 1)
    x2: (uniform()^(1 / 3) - 0.75) / sqrt(3 / 80) # a cube root of a uniform is Beta(3, 1)
    x3: (gamma(3) - 3) / sqrt(3)
    # Learners take these as numbers: with x5 as a category, the printed LR rows are not reproduced.
    x4: { value: bernoulli(0.7), type: continuous }
    x5: { value: "categorical(0.4, 0.3, 0.3)", type: continuous }
    group: { value: 1.5 * (x5 == 1) - 2 * (x5 == 2), latent: true }
    index: { value: 2 * x1 + 2 * x2 + 2 * x3 - x4 - x3 * x4 + group, latent: true }
    y3: 2 + x1 + x2^2 + x3 + normal(0, 1)
    y6: 2 + (2 * x1 + x2 + 2 * x3)^2 + normal(0, 1) + uniform()^(1 / 3)

population: redrawn
sample:
  size: 1000

missingness:
  y3: { observed: p }
  y6: { observed: p }

estimands:
  Y3_Q1: quantile(y3, 0.25)
  Y6_Q1: quantile(y6, 0.25)
  Y3_Q2: quantile(y3, 0.5)
  Y6_Q2: quantile(y6, 0.5)
  Y3_Q3: quantile(y3, 0.75)
  Y6_Q3: quantile(y6, 0.75)

methods:
  Full: { use: full-data }
  LR:
    <<: &imputed
      use: learner-imputation
      predictors: x1 + x2 + x3 + x4 + x5
      residuals: fitted
      weighted: false
      variance: none
    learner: linear
  MWC50: { <<: *imputed, learner: score-classes, class_size: 50 }
  MWC100: { <<: *imputed, learner: score-classes, class_size: 100 }
  MWC250: { <<: *imputed, learner: score-classes, class_size: 250 }
  MWC500: { <<: *imputed, learner: score-classes, class_size: 500 }
  HDWC50: { <<: *imputed, learner: score-classes, class_size: 50, noise: donor }
  HDWC100: { <<: *imputed, learner: score-classes, class_size: 100, noise: donor }
  HDWC250: { <<: *imputed, learner: score-classes, class_size: 250, noise: donor }
  NN:
    <<: *imputed
    learner: nearest-neighbour
    donors: 1
    standardise: false
    noise: none
    allow_invalid: true
  5NN: { <<: *imputed, learner: nearest-neighbour, donors: 5, standardise: false }
  AMS5: { <<: *imputed, learner: regression-splines, knots: 5 }
  AMS10: { <<: *imputed, learner: regression-splines, knots: 10 }
  CART: { <<: *imputed, learner: cart, min_split: 20, min_leaf: 7, complexity: 0.01 }
  RF1: { <<: *imputed, learner: forest, trees: 1000, tries: 1, min_node: 1, replications: 30 }
  RF2: { <<: *imputed, learner: forest, trees: 1000, min_node: 5, replications: 30 }
  RF3: { <<: *imputed, learner: forest, trees: 1000, min_node: 10, replications: 30 }
  # The paper's J is read as depth. Boosting starts from xgboost's 0.5, which gives XGB3 its bias.
  XGB1:
    <<: *imputed
    learner: boosting
    start: 0.5
    trees: 50
    depth: 3
    learning_rate: 0.1
    replications: 200
  XGB2:
    <<: *imputed
    learner: boosting
    start: 0.5
    trees: 100
    depth: 6
    learning_rate: 0.05
    replications: 100
  XGB3:
    <<: *imputed
    learner: boosting
    start: 0.5
    trees: 250
    depth: 10
    learning_rate: 0.01
    replications: 40
  BART: { <<: *imputed, learner: bart, replications: 30 }
  CUBIST1: { <<: *imputed, learner: cubist, committees: 1, unbiased: false, replications: 40 }
  CUBIST2: { <<: *imputed, learner: cubist, committees: 5, unbiased: false, replications: 40 }
  CUBIST3: { <<: *imputed, learner: cubist, committees: 5, unbiased: true, replications: 40 }
  SVR1: { <<: *imputed, learner: support-vector, kernel: gaussian, nu: 0.5, replications: 50 }
  SVR2: { <<: *imputed, learner: support-vector, kernel: polynomial, replications: 50 }
  SVR3: { <<: *imputed, learner: support-vector, kernel: gaussian, replications: 50 }
  SVR4: { <<: *imputed, learner: support-vector, kernel: linear, replications: 50 }
  XGB1-CV:
    <<: *imputed
    learner: boosting
    start: 0.5
    trees: 50
    depth: 3
    learning_rate: 0.1
    residuals: cross-validated
    residual_classes: 10
    replications: 100

reference: Full
metrics: [relative_bias, relative_mse]

tables:
  figure-6:
    title: "Figure 6: the quantile of order 0.25"
    where: { estimand: [Y3_Q1, Y6_Q1] }
    across: [mechanism, estimand]
    summaries: [median]
    rows: [method]
    columns: [metric]
  figure-7:
    title: "Figure 7: the quantile of order 0.5"
    where: { estimand: [Y3_Q2, Y6_Q2] }
    across: [mechanism, estimand]
    summaries: [median]
    rows: [method]
    columns: [metric]
  figure-8:
    title: "Figure 8: the quantile of order 0.75"
    where: { estimand: [Y3_Q3, Y6_Q3] }
    across: [mechanism, estimand]
    summaries: [median]
    rows: [method]
    columns: [metric]

figures:
  bias:
    title: "Relative bias of the quartiles"
    chart: spread
    metric: relative_bias
    by: estimand
  efficiency:
    title: "Relative efficiency of the quartiles"
    chart: spread
    metric: relative_mse
    by: estimand
