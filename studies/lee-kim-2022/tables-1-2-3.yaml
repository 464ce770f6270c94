# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Lee and Kim (2022), Tables 1 to 3: conditional against joint Gaussian mixtures"
description: >-
  Model 1 is a Gaussian mixture. In Models 2 to 4 y follows one of two regressions, with normal
  covariates, skewed covariates, and skewed errors too. The printed response model leaves about 60%
  of y missing in Models 1 and 2, where the text says 40%, and Model 2's printed covariance gives
  the full-sample mean a variance of 0.008, where Table 2 has 0.005. So the models compared with the
  tables have uniform response of 60%, and variances of 0.25 in Model 2. That reading was fitted to
  Table 2; the designs as printed are run beside it.
seed: 2022
replications: 1000

factors:
  model:
    1: &one
      covariates: mixed
      outcome: mixed[3]
      spread: 1
      response: 0.6
    1 as printed: { <<: *one, response: expit(-0.5 + 0.5 * x1) }
    2: &two
      covariates: normals
      outcome: regression + normal(0, 1)
      spread: 0.25
      response: 0.6
    2 as printed: { <<: *two, spread: 1, response: expit(-0.5 + 0.5 * x1) }
    3: &three
      covariates: "[skewed1, skewed2]"
      outcome: regression + normal(0, 1)
      spread: 1
      response: expit(-0.5 + 0.5 * x1)
    4: { <<: *three, outcome: "regression + gamma(1, 1)" }

data:
  size: 20000
  variables:
    g: { value: "categorical(0.4, 0.3, 0.3)", latent: true }
    mixed:
      value: mvnormal([switch(g, 0, 2, -2), switch(g, -2, 0, 2), switch(g, 1, 3, -3)], ar1(3, -0.2))
      latent: true
    h: { value: "categorical(0.2, 0.3, 0.2, 0.3)", latent: true }
    centre1: { value: "switch(h, -1, 1, 0.5, 0)", latent: true }
    centre2: { value: "switch(h, 0.5, 1, -1, 0)", latent: true }
    normals: { value: "mvnormal([centre1, centre2], [[spread, 0.1], [0.1, spread]])", latent: true }
    skewed: { to: 2, value: "lognormal([centre1, centre2][j], sqrt(0.5))", latent: true }
    x: { to: 2, value: "covariates[j]" }
    u: { value: "1 + x1 + 0.5 * x2 + normal(0, 1)", latent: true }
    regression:
      value: ifelse(u < quantile(u, 0.6), 1 + 2 * x1 - 2 * x2, -1 + 0.5 * x1 - 0.5 * x2)
      latent: true
    y: outcome

population: redrawn
sample: { size: 1000 }

missingness:
  y: { observed: response }

estimands:
  mean: mean(y)
  rmspe: imputation_error(y)
  absolute: imputation_error(y, loss = "mae")

methods:
  Full: { use: full-data }
  # The paper does not say how matching draws become one value; this takes the average of five.
  PMM: { use: chained, imputer: pmm, m: 5, iterations: 1 }
  # Equation 3 gives each component its own covariance, but the printed errors are those of a shared
  # one, which Sang (2018) recommends. GMM separate shows the difference.
  GMM: &gmm
    use: gaussian-mixture
    covariance: shared
    form: mean
    variance: none
    replications: 100
    only: &tabulated { model: [1, 2, 3, 4] }
  GMM separate: { <<: *gmm, covariance: separate, only: { model: 3 } }
  CGMM: { use: conditional-mixture, form: mean, replications: 100, only: *tabulated }

tables:
  table-1:
    title: Error of the imputed values
    published: table-1.csv
    where: { estimand: [rmspe, absolute], method: [PMM, GMM, GMM separate, CGMM] }
    labels:
      metric:
        rmspe: { estimand: rmspe, metric: mean }
        mae: { estimand: absolute, metric: mean }
    rows: [model, method]
    columns: [estimand]
    notes:
      - where: { model: [3, 4], method: GMM }
        note: >-
          In Model 3 the printed errors lie between those of a shared and of separate covariances,
          and the paper does not say which its program fitted. BIC nearly always takes the most
          components on offer, so the error follows that limit: on four samples it was 1.64 with up
          to 5, 1.54 with 10 and 1.52 with 20. A separate EM in R gave 1.57 on them with up to 10,
          so our fit is not at fault.
      - where: { model: 2, method: GMM }
        note: >-
          Model 2's design is a reading fitted to Table 2, since the printed one does not give it,
          and GMM's covariance structure is unstated. CGMM is consistent under this reading. Our GMM
          has less error than the printed one; we could not tell which of the two is the cause.
      - where: { model: 3, method: CGMM }
        note: >-
          Ours is 1.8% above. The absolute error of the same imputations is consistent, as are both
          errors in the other three models, and we found no cause.
  table-2:
    title: The estimated mean
    published: table-2.csv
    where: { estimand: mean }
    rows: [model, method]
    columns: [metric]
  table-3:
    title: Coverage of the jackknife's 95% intervals
    published: table-3.csv
    where: { estimand: mean, method: CGMM }
    rows: [model]
    columns: [metric]
