# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Sang, Goh and Kim (2018), Tables 1 and 2: sparse propensity weighting"
description: >-
  Response depends on x2 alone, among p covariates with correlation rho^|i − j|. The outcome is
  linear in x3 (M1), or quadratic in x3 and linear in x4 (M2). PS uses all covariates and TPS the
  true ones. LASSO and BSPS select the response model; OBSPS adds the predictors of the outcome.
seed: 2018
replications: 2000

factors:
  model:
    M1:
      outcome: 2 + 2 * x3 + normal(0, 1)
      # The text says x2 alone, but that gives a variance of 4.0 to 4.3, as BSPS has, not 3.1.
      oracle: x2 + x3
    M2:
      outcome: 1.5 + 0.5 * x3^2 + 2 * x4 + normal(0, 1)
      oracle: x2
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
  m1_tpr: { of: "selected(intercept + x3, model = outcome)", truth: 1, only: { model: M1 } }
  m1_tnr: { of: "1 - selected(. - x2 - x3, model = outcome)", truth: 1, only: { model: M1 } }
  m2_tpr: { of: "selected(intercept + x4, model = outcome)", truth: 1, only: { model: M2 } }
  m2_tnr: { of: "1 - selected(. - x2 - x4, model = outcome)", truth: 1, only: { model: M2 } }

# The paper's "Taylor linearization" is the outer-product form: the Hessian sandwich does not show
# the undercoverage of PS that it reports. The chains' start is unstated: from all 100 covariates
# they stay among separating models, so they start from the default.
methods:
  PS: { use: propensity, variance: outer-product, estimands: [theta], only: { p: [10, 50] } }
  TPS: { use: propensity, variance: outer-product, response: $oracle, estimands: [theta] }
  LASSO:
    use: lasso-propensity
    variance: outer-product
    folds: 5
    estimands: [theta, tpr, tnr]
    replications: 100
  BSPS:
    use: sparse-propensity
    spike: 1.0e-4
    slab: 1.0e+4
    estimands: [theta, tpr, tnr]
    replications: 100
  OBSPS:
    use: optimal-sparse-propensity
    spike: 1.0e-4
    slab: 1.0e+4
    estimands: [theta, m1_tpr, m1_tnr, m2_tpr, m2_tnr]
    replications: 100

# The columns headed "S.E." and "E[S.E.]" hold variances.
tables:
  table-1: &estimates
    published: table-1.csv
    where: { model: M1, estimand: theta }
    rows: [rho, p, method]
    columns: [metric]
    labels:
      metric: { rel_bias: relative_bias, mean_variance_estimate: mean_variance }
  table-1-response-model: &rates
    published: table-1.csv
    where: { model: M1, method: [LASSO, BSPS], estimand: [tpr, tnr] }
    rows: [rho, p, method]
    labels:
      metric:
        tpr: { estimand: tpr, metric: mean }
        tnr: { estimand: tnr, metric: mean }
  table-1-outcome-model:
    <<: *rates
    where: { model: M1, method: OBSPS, estimand: [m1_tpr, m1_tnr] }
    labels:
      metric:
        tpr: { estimand: m1_tpr, metric: mean }
        tnr: { estimand: m1_tnr, metric: mean }
  table-2:
    <<: *estimates
    published: table-2.csv
    where: { model: M2, estimand: theta }
  table-2-response-model:
    <<: *rates
    published: table-2.csv
    where: { model: M2, method: [LASSO, BSPS], estimand: [tpr, tnr] }
  table-2-outcome-model:
    <<: *rates
    published: table-2.csv
    where: { model: M2, method: OBSPS, estimand: [m2_tpr, m2_tnr] }
    labels:
      metric:
        tpr: { estimand: m2_tpr, metric: mean }
        tnr: { estimand: m2_tnr, metric: mean }
