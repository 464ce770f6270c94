# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Lee and Kim (2022), Table 4: the lasso in a conditional mixture of 15 covariates"
description: >-
  Three covariates choose between two regressions on two others. Errors are normal in Model 5 and
  exponential in Model 6. y is generated from the raw covariates and everything is then
  standardised: in the other order even the true conditional mean has more than the printed error.
seed: 2022
replications: 500

factors:
  model:
    5: { error: "normal(0, 1)" }
    6: { error: "gamma(1, 1)" }

data:
  size: 20000
  variables:
    g: { value: "categorical(0.2, 0.3, 0.2, 0.3)", latent: true }
    z: { value: "mvnormal(switch(g, 1, 2, -1, -2), ar1(15, 0.5))", latent: true }
    u: { value: "1 + z[1] + z[3] + z[5] + normal(0, 1)", latent: true }
    raw:
      value: ifelse(u < quantile(u, 0.6), -1 + 2.5 * z[2] + 3 * z[4], 1 - 2.5 * z[2] - z[4]) + error
      latent: true
    x: { to: 15, value: "(z[j] - mean(z[j])) / sd(z[j])" }
    y: (raw - mean(raw)) / sd(raw)

population: redrawn
sample: { size: 1000 }

missingness:
  y: { observed: expit(-0.5 + 0.5 * x1) }

estimands:
  rmspe: imputation_error(y)
  absolute: imputation_error(y, loss = "mae")

methods:
  # The paper does not say how matching draws become one value; this takes the average of five.
  PMM: { use: chained, imputer: pmm, m: 5, iterations: 1 }
  # A shared covariance, as in Tables 1 to 3.
  GMM: { use: gaussian-mixture, covariance: shared, form: mean, variance: none, replications: 100 }
  CGMM:
    use: conditional-mixture
    penalty: cross-validated
    form: mean
    variance: none
    replications: 100

tables:
  table-4:
    title: Error of the imputed values
    published: table-4.csv
    labels:
      metric:
        rmspe: { estimand: rmspe, metric: mean }
        mae: { estimand: absolute, metric: mean }
    rows: [model, method]
    columns: [estimand]
    notes:
      - where: { model: 5, method: CGMM }
        note: >-
          Our errors are smaller than the printed ones, and just above the least possible: the true
          conditional mean has 0.308 and 0.189, from 200,000 rows in R. The paper states neither its
          grid of penalties nor how it chose the number of components under the lasso, and its own
          Model 6 has far more error for the same error variance.
