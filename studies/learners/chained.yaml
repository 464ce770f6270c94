# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: Forests and learners as imputers in chained equations
description: >-
  The outcome has an interaction that no imputation model is told of, and is missing at random in
  about a third of the rows. Predictive mean matching on a linear model flattens the interaction.
seed: 2014
replications: 500

data:
  size: 500
  variables:
    x1: uniform(-2, 2)
    x2: uniform(-2, 2)
    x3: normal(0, 1)
    y: x1 + x2 + x1 * x2 + normal(0, 1.5)

missingness:
  y: { observed: expit(0.8 + 0.6 * x1) }

estimands:
  mean: { of: mean(y), truth: 0 }
  interaction: { of: "lm(y ~ x1 * x2).`x1:x2`", truth: 1 }

# With one incomplete column, one iteration is enough.
methods:
  PMM: { <<: &chained { use: chained, m: 10, iterations: 1 }, imputer: pmm }
  CART: { <<: *chained, imputer: cart }
  Forest: { <<: *chained, imputer: forest }
  Forest-all: { <<: *chained, imputer: forest, tries: 3 }
  Boosting: { <<: *chained, learner: boosting }

tables:
  main:
    rows: [estimand, method]
    columns: [metric]
    metrics: [bias, sd, variance_ratio, coverage]
