# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: Multiple imputation from a Gaussian copula
description: >-
  The paper imputes once, and deletes completely at random. Here draws are pooled by Rubin's rules, and
  deletion may depend on a complete column x, which distorts the other columns' observed margins.
seed: 2021
replications: 500

factors:
  mechanism:
    MCAR: { p: 0.3 }
    MAR: { p: expit(-1 + x) }

data:
  size: 200
  variables:
    z: { value: "mvnormal(0, exchangeable(4, 0.5))", latent: true }
    x: z[1]
    y: -log(pnorm(-z[2]))
    b: z[3] > 0
    o: { value: "1 + (z[4] > -0.5) + (z[4] > 0) + (z[4] > 1)", type: ordinal }

missingness:
  y: &lost { missing: p }
  b: *lost
  o: *lost

estimands:
  mean: { of: mean(y), truth: 1 }
  share: { of: mean(b), truth: 0.5 }
  top: { of: mean(o == 4), truth: pnorm(-1) }
  slope: { of: lm(x ~ b).b, truth: sqrt(2 / pi) }

methods:
  CC: complete-case
  Adjusted: gaussian-copula
  Observed: { use: gaussian-copula, margins: observed, only: { mechanism: MAR }, replications: 100 }

tables:
  main:
    rows: [mechanism, estimand, method]
    columns: [metric]
    metrics: [bias, sd, mean_se, coverage]
