# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Sang, Goh and Kim (2018), Table 2: sparse propensity weighting"
description: >-
  Response depends on x2 alone, among p covariates with correlation rho^|i − j|. The outcome is
  quadratic in x3 and linear in x4. PS uses all covariates and TPS the true ones. LASSO and BSPS
  select the response model; OBSPS adds the predictors of the outcome.
seed: 2018
replications: 2000

factors:
  model:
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
  outcome_tpr: { of: "selected(intercept + x4, model = outcome)", truth: 1 }
  outcome_tnr: { of: "1 - selected(. - x2 - x4, model = outcome)", truth: 1 }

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
  table-2:
    published: table-2.csv
    where: { estimand: theta }
    rows: [rho, p, method]
    columns: [metric]
    labels:
      metric: { rel_bias: relative_bias, mean_variance_estimate: mean_variance }
    notes:
      - where: { method: TPS, metric: mean_variance_estimate }
        note: >-
          These three cells are one estimate, which does not depend on p. Table 1's printed values
          match medians, and our median here is 4.01.
      - where: { rho: 0.5, p: 10, method: PS, metric: rel_bias }
        note: >-
          The paper prints 0.8 for the oracle too in this scenario, where both are consistent
          estimators, so its samples seem to have been high by chance. If its column is the bias
          itself, as Table 1's caption says, the relative bias is half of that.
  response-model:
    published: table-2.csv
    where: { method: [LASSO, BSPS], estimand: [tpr, tnr] }
    rows: [rho, p, method]
    labels:
      metric:
        tpr: { estimand: tpr, metric: mean }
        tnr: { estimand: tnr, metric: mean }
  outcome-model:
    published: table-2.csv
    where: { method: OBSPS, estimand: [outcome_tpr, outcome_tnr] }
    rows: [rho, p, method]
    labels:
      metric:
        tpr: { estimand: outcome_tpr, metric: mean }
        tnr: { estimand: outcome_tnr, metric: mean }
