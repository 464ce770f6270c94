# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Sang (2018), Table 3.1: propensity weighting with many irrelevant covariates"
description: >-
  Response depends on x2 alone, among p − 1 independent covariates, through a logit, as every
  method assumes. The outcome is linear in x2. PS uses all covariates, TPS only x2, and LASSO and
  BSPS select.
seed: 2018
replications: 2000

factors:
  model:
    M1: { outcome: 2 + 2 * x2 + chisq(3), mean_y: 5 }
  mechanism:
    R1: { propensity: expit(1 + x2) }
  p: [5, 10, 50, 100] # counts the constant, which the thesis calls x1

data:
  size: 500
  variables:
    x: { from: 2, to: p, value: "normal(0, 1)" }
    y: outcome

missingness:
  y:
    observed: propensity

estimands:
  theta: { of: mean(y), truth: mean_y }
  tpr: { of: selected(intercept + x2), truth: 1 }
  tnr: { of: 1 - selected(. - x2), truth: 1 }

# The thesis's "Taylor linearization" is the outer-product form: the Hessian sandwich does not show
# the undercoverage of PS that it reports.
methods:
  PS: { use: propensity, variance: outer-product, estimands: [theta] }
  TPS: { use: propensity, variance: outer-product, response: x2, estimands: [theta] }
  LASSO:
    use: lasso-propensity
    variance: outer-product
    folds: 5 # unstated; as in Sang, Goh and Kim (2018)
  BSPS:
    use: sparse-propensity
    sampler: asymptotic
    spike: 1.0e-7
    slab: 1.0e+7
    start: full # unstated; with this spike, a chain almost never adds a term

tables:
  table-3-1:
    published: table-3-1.csv
    where: { estimand: theta }
    rows: [p, method]
    columns: [metric]
    notes:
      - where: { metric: mean_se }
        note: >-
          The printed column holds medians, as Tables 3.2 to 3.4 show. This study compares means,
          which are 2% to 7% higher.
      - where: { p: 100, method: BSPS, metric: bias }
        note: >-
          Just past the limit. The sampler's bias is negative at every p, in Table 3.2's printed
          rows too, and we found no cause but chance for its size here.
  response-model:
    published: table-3-1.csv
    where: { method: [LASSO, BSPS], estimand: [tpr, tnr] }
    rows: [p, method]
    labels:
      metric:
        tpr: { estimand: tpr, metric: mean }
        tnr: { estimand: tnr, metric: mean }
    notes:
      - where: { p: 100, method: BSPS, metric: tpr }
        note: >-
          Our chains never lost x2, so the rate has no Monte Carlo error to compare with. The
          printed rate amounts to losing it in a few replications per 1,000, which depends on a
          start that the thesis does not state.
      - where: { p: [50, 100], method: BSPS, metric: tnr }
        note: >-
          Ours is lower by under one point. With this spike a chain sheds terms slowly, so the rate
          depends on its start, which the thesis does not state. We start from the full model, since
          from the empty one a chain almost never adds a term.
      - where: { method: LASSO, metric: tnr }
        note: >-
          The rate depends on the folds and the grid of penalties, which the thesis does not state.
          Our lasso path equals glmnet's, and we take five folds and the least deviance.
