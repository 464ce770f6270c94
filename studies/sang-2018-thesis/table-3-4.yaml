# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Sang (2018), Table 3.4: propensity weighting with many irrelevant covariates"
description: >-
  Response depends on x2 alone, among p − 1 independent covariates, through a probit, but every
  method fits a logit. The outcome is binomial and depends on x3. PS uses all covariates, TPS only
  x2, and LASSO and BSPS select.
seed: 2018
replications: 2000

factors:
  model:
    M2: { outcome: "binomial(20, expit(x3))", mean_y: 10 }
  mechanism:
    R2: { propensity: pnorm(0.7 + 0.7 * x2) }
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
    replications: 500
  BSPS:
    use: sparse-propensity
    sampler: asymptotic
    spike: 1.0e-7
    slab: 1.0e+7
    start: full # unstated; with this spike, a chain almost never adds a term
    replications: 500

# The column "E[S.E.]" holds medians; the errata give the evidence.
tables:
  table-3-4:
    published: table-3-4.csv
    where: { estimand: theta }
    rows: [p, method]
    columns: [metric]
    labels: { metric: { mean_se: median_se } }
    notes:
      - where: { p: 100, method: PS, metric: sd }
        note: >-
          As in Table 3.2, which has the same response model and where a long tail of extreme
          weights makes the gap. The thesis does not say what it did with them.
  response-model:
    published: table-3-4.csv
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
