# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Christoffersen, Clements, Humphreys and Kjellström (2021), Figure 1: errors as the sample grows"
description: >-
  The design of Table 1 with five columns of each type. The error of the maximum likelihood
  correlations should fall as the root of n, and that of approximate EM should level off.
seed: 2021
replications: 30 # the paper has 50

# Every other size of the paper's.
factors:
  n: [512, 2048, 8192, 32768]

data:
  size: n
  variables:
    sigma: { value: "cov2cor(wishart(15, diag(15)))", latent: true }
    z: { value: "mvnormal(0, sigma)", latent: true }
    x: { to: 5, value: "-log(pnorm(-z[j]))" }
    b: { to: 5, value: "z[5 + j] > 0" }
    o: { to: 5, value: "pmax(1, ceiling(5 * pnorm(z[10 + j])))", type: ordinal }

missingness:
  x: &lost { missing: 0.3 }
  b: *lost
  o: *lost

estimands:
  error_binary: imputation_error(b, loss = "misclassified")
  error_ordinal: imputation_error(o, loss = "misclassified")
  error_continuous: imputation_error(x)
  error_sigma: correlation_error(sigma)

# The paper's model: fixed margins, no prior. EM seeks the maximum that its SVRG does, in fewer passes.
methods:
  RQMC:
    use: gaussian-copula
    point: median
    margins: observed
    ties: midrank
    ridge: 0
  AEM:
    use: approximate-copula
    ties: midrank
    ridge: 0

metrics: [mean]

tables:
  errors:
    rows: [n]
    columns: [estimand, method]

figures:
  figure-1: { chart: box, where: { estimand: error_sigma } }
