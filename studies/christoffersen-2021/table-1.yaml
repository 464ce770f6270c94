# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Christoffersen, Clements, Humphreys and Kjellström (2021), Table 1: a copula of 60 columns"
description: >-
  Twenty exponential, twenty binary and twenty ordinal columns share a Gaussian copula, whose
  correlation matrix is drawn anew in each replicate. Each cell is deleted with probability 0.3.
seed: 2021
replications: 30 # the paper has 100, but one replicate takes minutes

data:
  size: 10000
  variables:
    sigma: { value: "cov2cor(wishart(60, diag(60)))", latent: true }
    z: { value: "mvnormal(0, sigma)", latent: true }
    x: { to: 20, value: "-log(pnorm(-z[j]))" }
    b: { to: 20, value: "z[20 + j] > 0" }
    o: { to: 20, value: "pmax(1, ceiling(5 * pnorm(z[40 + j])))", type: ordinal }

missingness:
  x: &lost { missing: 0.3 }
  b: *lost
  o: *lost

estimands:
  error_binary: imputation_error(b, loss = "misclassified")
  error_ordinal: imputation_error(o, loss = "misclassified")
  error_continuous: imputation_error(x)
  smae_binary: imputation_error(b, loss = "scaled_mae")
  smae_ordinal: imputation_error(o, loss = "scaled_mae")
  smae_continuous: imputation_error(x, loss = "scaled_mae")
  error_sigma: correlation_error(sigma)

# The paper's model: fixed margins, no prior. EM seeks the maximum that its SVRG does, in fewer passes.
methods:
  RQMC: &rqmc
    use: gaussian-copula
    point: mode
    margins: observed
    ties: midrank
    ridge: 0
  Median: { <<: *rqmc, point: median, estimands: [error_ordinal, smae_ordinal] }
  AEM: { use: approximate-copula, ties: midrank, ridge: 0 }

tables:
  table-1:
    published: table-1.csv
    where: { dataset: simulation }
    rows: [method]
    columns: [estimand]
    metrics: [mean]
    labels:
      metric:
        class_error: { metric: mean, estimand: error_$estimand }
        imputation_rmse: { metric: mean, estimand: error_$estimand }
        smae: { metric: mean, estimand: smae_$estimand }
        rel_frobenius_error: { metric: mean, estimand: error_$estimand }
    notes:
      - where: { method: RQMC, metric: rel_frobenius_error }
        note: >-
          Ours is 1.5% higher, at 3.2 standard errors. Approximate EM agrees on the same samples,
          and so does every error of the values that this fit imputes. We fit by EM where the paper
          takes a fixed number of SVRG passes, so the two stop at different distances from the
          maximum; we have not tested whether that is the cause.
