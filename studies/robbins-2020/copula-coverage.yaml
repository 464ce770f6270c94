# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: The rank copula where its assumptions hold
description: >-
  Not from the paper, whose results for this method are no targets. A skewed and an ordinal column
  are increasing functions of correlated normal variables, and are missing at random given a third.
seed: 2020
replications: 500

data:
  size: 300
  variables:
    x: normal(0, 1)
    shared: { value: "normal(0, 1)", latent: true }
    y: exp(0.25 * x + 0.3 * shared + normal(0, 0.4))
    g: { value: 1 + (x + shared > -1) + (x + shared > 0.5), type: ordinal, levels: [1, 2, 3] }

missingness:
  y: { observed: expit(1 - x) }
  g: { observed: expit(1 - x) }

estimands:
  mean: { of: mean(y), truth: exp(0.3125 / 2) }
  share: { of: mean(g == 1), truth: pnorm(-1 / sqrt(2)) }
  slope: { of: lm(log(y) ~ x).x, truth: 0.25 }

methods:
  latent: { use: rank-copula, iterations: 30 }
  observed: { use: rank-copula, iterations: 30, quantiles: observed }
