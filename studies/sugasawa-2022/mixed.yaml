# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Sugasawa, Kim and Morikawa (2022), Tables 1 and 2, Figures 3 and 4: a binary and a count outcome"
description: >-
  The outcomes of the continuous study are latent here: y1 says whether the first is positive, and y2
  is the second rounded up to a count.
seed: 2022
replications: 500

factors:
  outcome: [mixed]
  scenario:
    1:
      shares: [0.4, 0.6]
      joint: mvnormal([[2, -2][g], [4, 7][g], [1, -3][g], 0], ar1(4, -0.5, 3))
      covariate1: v[3]
      covariate2: v[4]
      outcome1: v[1]
      outcome2: v[2]
    2: &switching
      shares: [0.2, 0.3, 0.2, 0.3]
      joint: mvnormal([[-1, 1, 0.5, 0][g], [0.5, 1, -1, 0][g]], exchangeable(2, 0.2, 0.5))
      covariate1: v[1]
      covariate2: v[2]
      outcome1: ifelse(high1, 2 + x1 + x2, -2 + 0.5 * x1 - x2) + normal()
      outcome2: ifelse(high2, 10 - x1 - x2, 6 - 0.5 * x1 + 2 * x2) + normal()
    3:
      <<: *switching
      outcome1: ifelse(high1, 2 + x1^2 + x2^2, -2 + 0.5 * x1 - x2^2) + normal()
      outcome2: ifelse(high2, 10 - x1^2 - x2, 6 - 0.5 * x1 + 2 * x2^2) + normal()
    4:
      <<: *switching
      outcome1: ifelse(high1, 2 + x1^2 + x2^2, -2 + 0.5 * x1 - x2^2) + gamma(1)
      outcome2: ifelse(high2, 10 - x1^2 - x2, 6 - 0.5 * x1 + 2 * x2^2) + gamma(1)

data:
  size: 10000
  variables:
    g: { value: categorical(shares), latent: true }
    v: { value: joint, latent: true }
    x1: covariate1
    x2: covariate2
    u1: { value: normal(1 + 2 * x1 + x2), latent: true }
    u2: { value: normal(1 + x1 + 2 * x2), latent: true }
    high1: { value: "u1 > quantile(u1, 0.6)", latent: true }
    high2: { value: "u2 > quantile(u2, 0.6)", latent: true }
    first: { value: outcome1, latent: true }
    second: { value: outcome2, latent: true }
    y1: { value: first > 0, type: binary }
    y2: { value: "pmax(0, ceiling(second))", type: count }

population: { kind: redrawn }
sample: { size: 1000, hide_design: true } # the paper makes no finite population correction

missingness:
  y1: { observed: expit(1.5 - 0.5 * x1) }
  y2: { observed: expit(1 - 0.5 * x2) }

# The paper does not say how a cell's imputations become one value. Here it is their mean (for y1, their mode).
estimands:
  mean_y1: mean(y1)
  mean_y2: mean(y2)
  error_y1: imputation_error(y1, loss = "misclassified")
  error_y2: imputation_error(y2, loss = "relative")
  non_null_components: parameter(mixture).components

methods: # chained equations have five imputations and iterations, as in mice
  PMM: { use: chained, imputer: pmm, iterations: 5 }
  LR: { use: chained, imputer: { y1: logistic, y2: poisson }, iterations: 5 }
  RF: { use: chained, imputer: forest, iterations: 5, replications: 30 }
  BLGM: # the paper gives no priors or starting values, so these are the defaults
    use: bayesian-mixture
    components: 7
    chains: 1
    burn_in: 500
    draws: 1500
    m: 300 # every fifth draw, for the error of the imputed values; the bootstrap uses all
    interval: bootstrap
    replications: 30

tables:
  table-1:
    published: table-1.csv
    labels: { method: { BLGM-ILB: BLGM } }
    where: { outcome: mixed, method: BLGM, estimand: [mean_y1, mean_y2] }
    rows: [scenario]
    columns: [estimand]
  table-2:
    published: table-2.csv
    where: { outcome: mixed, method: BLGM, estimand: non_null_components }
    columns: [scenario]
  errors:
    title: "Figure 3 as a table: misclassification of y1 and relative error of y2"
    where: { estimand: [error_y1, error_y2] }
    rows: [estimand, scenario]
    columns: [method]
    metrics: [mean]
  means:
    title: "Figure 4 as a table: estimates of the population means"
    where: { estimand: [mean_y1, mean_y2] }
    rows: [scenario, method]
    columns: [estimand, metric]
    metrics: [bias, rmse, coverage]

figures:
  figure-3: { chart: box, where: { estimand: [error_y1, error_y2] } }
  figure-4: { chart: box, where: { estimand: [mean_y1, mean_y2] } }
