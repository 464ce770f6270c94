# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Sang (2018), Table 3.2: propensity weighting with many irrelevant covariates"
description: >-
  Response depends on x2 alone, among p − 1 independent covariates, through a probit, but every
  method fits a logit. The outcome is linear in x2. PS uses all covariates, TPS only x2, and LASSO
  and BSPS select.
seed: 2018
replications: 2000

factors:
  model:
    M1: { outcome: 2 + 2 * x2 + chisq(3), mean_y: 5 }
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
  table-3-2:
    published: table-3-2.csv
    where: { estimand: theta }
    rows: [p, method]
    columns: [metric]
    labels: { metric: { mean_se: median_se } }
    notes:
      - where: { p: 100, method: PS }
        note: >-
          The estimator has a long lower tail here, down to 3.6 below the truth, which the printed
          values seem to lack: our median error is 0.021, and our scaled median absolute deviation
          0.225, where the printed sd is 0.223. The thesis does not say what it did with extreme
          weights.
      - where: { p: 50, method: PS }
        note: >-
          As at p = 100, though less: our errors reach 1.8 below the truth. Their median is 0.003,
          and their scaled median absolute deviation 0.203.
      - where: { metric: sd }
        note: >-
          These cells share their samples. A separate implementation in R gives TPS a standard
          deviation of 0.182 over 2,000 replications, as we do, where 0.167 to 0.176 is printed for
          that one estimator. The first 500 samples, which LASSO and BSPS use, are also more
          variable than the rest. We found no cause for the printed values.
  response-model:
    published: table-3-2.csv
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
