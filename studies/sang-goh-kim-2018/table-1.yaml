# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Sang, Goh and Kim (2018), Table 1: sparse propensity weighting"
description: >-
  Response depends on x2 alone, among p covariates with correlation rho^|i − j|. The outcome is
  linear in x3. PS uses all covariates and TPS the true ones. LASSO and BSPS select the response
  model; OBSPS adds the predictors of the outcome.
seed: 2018
replications: 2000

factors:
  model:
    M1:
      outcome: 2 + 2 * x3 + normal(0, 1)
      # The text says x2 alone, but that gives a variance of 4.0 to 4.3, as BSPS has, not 3.1.
      oracle: x2 + x3
  rho: [0, 0.5]
  p: [10, 50, 100] # besides the constant, which the paper calls x1

data:
  size: 200
  variables:
    x:
      from: 2
      to: p + 1
      value: ifelse(j == 2, 1, sqrt(1 - rho^2)) * normal(0, 1) + rho * previous
    y: outcome

missingness:
  y:
    observed: expit(1 + x2)

# The outcome model is made to hold x2, so x2 counts as neither a positive nor a negative there.
estimands:
  theta: { of: mean(y), truth: 2 }
  tpr: { of: selected(intercept + x2), truth: 1 }
  tnr: { of: 1 - selected(. - x2), truth: 1 }
  outcome_tpr: { of: "selected(intercept + x3, model = outcome)", truth: 1 }
  outcome_tnr: { of: "1 - selected(. - x2 - x3, model = outcome)", truth: 1 }

# The paper's "Taylor linearization" is the outer-product form: the Hessian sandwich does not show
# the undercoverage of PS that it reports. The chains' start is unstated, and is left at the default.
methods:
  PS: { use: propensity, variance: outer-product, estimands: [theta], only: { p: [10, 50] } }
  TPS: { use: propensity, variance: outer-product, response: $oracle, estimands: [theta] }
  LASSO:
    use: lasso-propensity
    variance: outer-product
    folds: 5
    estimands: [theta, tpr, tnr]
    replications: 200
  BSPS:
    use: sparse-propensity
    spike: 1.0e-4
    slab: 1.0e+4
    estimands: [theta, tpr, tnr]
    replications: 200
  OBSPS:
    use: optimal-sparse-propensity
    spike: 1.0e-4
    slab: 1.0e+4
    estimands: [theta, outcome_tpr, outcome_tnr]
    replications: 200

# The columns headed "S.E." and "E[S.E.]" hold variances.
tables:
  table-1:
    published: table-1.csv
    where: { estimand: theta }
    rows: [rho, p, method]
    columns: [metric]
    labels:
      metric: { rel_bias: relative_bias, mean_variance_estimate: mean_variance }
    notes:
      - where: { method: [PS, TPS], metric: mean_variance_estimate }
        note: >-
          The printed values seem to be medians, as in the first author's thesis: our medians are
          within 0.05 of all ten for PS and TPS, and our means 3% to 12% above them.
      - where: { rho: 0.5, p: [10, 50], method: OBSPS, metric: rel_bias }
        note: >-
          We find no bias, and none is expected, since the response model is right. The paper prints
          0.2 at p = 100 for the same design, and does not state its sampler; we could not find what
          gave 2.0 and 2.4.
      - where: { rho: 0.5, p: 100, method: LASSO, metric: rel_bias }
        note: >-
          Our bias is -2.2 to -2.5 at every p. The paper prints -2.2 and -1.8 at p = 10 and 50, and
          only here 0.0, which we take for a slip or chance.
  response-model:
    published: table-1.csv
    where: { method: [LASSO, BSPS], estimand: [tpr, tnr] }
    rows: [rho, p, method]
    labels:
      metric:
        tpr: { estimand: tpr, metric: mean }
        tnr: { estimand: tnr, metric: mean }
  outcome-model:
    published: table-1.csv
    where: { method: OBSPS, estimand: [outcome_tpr, outcome_tnr] }
    rows: [rho, p, method]
    labels:
      metric:
        tpr: { estimand: outcome_tpr, metric: mean }
        tnr: { estimand: outcome_tnr, metric: mean }
