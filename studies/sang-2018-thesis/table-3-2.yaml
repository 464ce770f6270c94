# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Sang (2018), Table 3.2: propensity weighting with many irrelevant covariates"
description: >-
  Response depends on x2 alone, among p − 1 independent covariates, through a probit, but every
  method fits a logit. The outcome is linear in x2. PS uses all covariates, TPS only x2, and LASSO
  and BSPS select.
seed: 2018
replications: 500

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
    replications: 30
  BSPS:
    use: sparse-propensity
    sampler: asymptotic
    spike: 1.0e-7
    slab: 1.0e+7
    start: full # unstated; with this spike, a chain almost never adds a term
    replications: 30

tables:
  table-3-2:
    published: table-3-2.csv
    where: { estimand: theta }
    rows: [p, method]
    columns: [metric]
    notes:
      - where: { p: 100, method: PS, metric: mean_se }
        note: >-
          Ours is 4% to 6% above the printed value in all four tables. A separate implementation of
          the outer-product variance in R, run for Table 3.2, is above it too (0.157 against 0.144).
          The thesis does not state its formula, and the Hessian sandwich is much further away.
      - where: { p: [5, 10, 50], method: [PS, TPS], metric: sd }
        note: >-
          These cells share their samples. A separate implementation in R gives TPS a standard
          deviation of 0.182 over 2,000 replications, so ours is two Monte Carlo errors high, and
          the printed values (0.167 to 0.176 for the same estimator) are low.
      - where: { p: 50, method: [PS, TPS], metric: mean_se }
        note: >-
          A separate implementation in R agrees with ours, at 0.174 for TPS and 0.167 for PS. The
          printed values match those of the logit mechanism in Table 3.1; we found no cause.
      - where: { p: 100, method: PS, metric: bias }
        note: >-
          A separate implementation in R gives 0.008 over 150 replications, which is too few to
          decide: the estimator is heavy-tailed here. We found no cause.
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
          printed rate amounts to losing it in 2 to 4 replications per 1,000, which 30 cannot
          confirm or rule out.
      - where: { p: 10, method: BSPS, metric: tnr }
        note: >-
          The shortfall from 1 comes from the few replications in which an irrelevant covariate is
          by chance so strong that the chain does not shed it. These 30 have none, so our Monte
          Carlo error is understated; the rate is consistent at the other values of p.
