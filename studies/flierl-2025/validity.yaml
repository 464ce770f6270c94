# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: Bias and coverage of the copula imputers, and of a vine's Kendall's tau
description: >-
  Not from the thesis. The skewed column y loses two values in five. In the first scenario every
  method's assumptions hold. In the second the dependence is strongest in the lower tail, and y is
  missing mostly where x is high, so that its observed values do not show its margin.
seed: 2025
replications: 200

factors:
  scenario:
    Gaussian, MCAR: { family: '"gaussian"', answers: 0.6 }
    Clayton, MAR: { family: '"clayton"', answers: expit(0.5 - x) }

data:
  size: 200
  variables:
    u:
      latent: true
      value: vine([[1, 3], [1, 2], [3, 2, 1]], tau = [0.6, 0.4, 0.3], family = family)
    x: qnorm(u[1])
    z: qnorm(u[2])
    y: exp(0.5 * qnorm(u[3]))

missingness:
  y: { observed: answers }

estimands:
  mean: { of: mean(y), truth: exp(0.125) }
  share: { of: mean(y < 1), truth: 0.5 }
  tau:
    of: vine_tau([[x, y], [x, z], [y, z, x]])
    truth: { "x:y": 0.6, "x:z": 0.4, "y:z;x": 0.3 }

methods:
  Full: full-data
  PMM: { use: chained, iterations: 1, estimands: [mean, share] }
  D-vine: { use: chained, imputer: d-vine, iterations: 1, estimands: [mean, share] }
  D-vine, all rows:
    use: chained
    imputer: d-vine
    margins: kernel
    fit_on: all
    iterations: 1
    estimands: [mean, share]
  One copula: { use: conditional-copula, estimands: [mean, share] }

tables:
  main:
    rows: [scenario, estimand, method]
    columns: [metric]
    metrics: [bias, sd, mean_se, coverage]
