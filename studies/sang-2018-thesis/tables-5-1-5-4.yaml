# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Sang (2018), Tables 5.1 and 5.4: fractional imputation from a Gaussian mixture"
description: >-
  Three of four continuous columns each lose a fifth of their values. M1 is a Gaussian mixture, M2
  has a heavy-tailed component, M3 is skewed and M4 is nonlinear. The proportions' cuts in M1, M2
  and M4, M2's independent coordinates and the direction of selection under MAR are read from the
  Full and CC rows of the tables, which the text's own settings do not give.
seed: 2018
replications: 2000
reference: Full

factors:
  model:
    M1:
      columns: z
      means: [1.4, 1.4, 1.4]
      cuts: [0, 0, 0]
      shares: [0.3471917, 0.3471917, 0.3471917]
    M2:
      columns: "[heavy1, heavy2, heavy3, heavy4]"
      means: [1.2295254, 1.2295254, 1.2295254]
      cuts: [0, 0, 0]
      shares: [0.3471917, 0.3471917, 0.3471917]
    M3:
      columns: "[e1, e1 + e2, e1 + e2 + e3, e1 + e4]"
      means: [2, 3, 2]
      cuts: [2, 3, 2]
      shares: "[1 - 3 * exp(-2), 1 - 8.5 * exp(-3), 1 - 3 * exp(-2)]"
    M4:
      columns: "[x, x^2, x^3, x^4]"
      means: [2, 4, 10]
      cuts: [0.6, 1.5, 1]
      shares: "[pnorm(sqrt(0.6) - 1) - pnorm(-sqrt(0.6) - 1), pnorm(1.5^(1 / 3) - 1), 0.5 - pnorm(-2)]"
  mechanism:
    MCAR: { chance: 1 }
    MAR: { chance: 1 - expit(-0.5 + 0.5 * y1) }

data:
  size: 500
  variables:
    component: { value: "categorical(0.3, 0.3, 0.4)", latent: true }
    z: { value: "mvnormal(switch(component, -3, 1, 5), ar1(4, 0.8))", latent: true }
    heavy:
      to: 4
      value: ifelse(component == 1, normal(-3, 1) / sqrt(chisq(5) / 5), z[j])
      latent: true
    e: { to: 4, value: exponential(1), latent: true }
    x: { value: "normal(1, 1)", latent: true }
    y: { to: 4, value: "columns[j]" }

missingness:
  y2: &fifth { count: 100, weights: chance }
  y3: *fifth
  y4: *fifth

estimands:
  theta2: { of: mean(y2), truth: "means[1]" }
  theta3: { of: mean(y3), truth: "means[2]" }
  theta4: { of: mean(y4), truth: "means[3]" }
  P2: { of: "mean(y2 < cuts[1])", truth: "shares[1]" }
  P3: { of: "mean(y3 < cuts[2])", truth: "shares[2]" }
  P4: { of: "mean(y4 < cuts[3])", truth: "shares[3]" }

methods:
  Full: { use: full-data }
  CC: { use: complete-case, columns: [y2, y3, y4] }
  # The printed rows are those of Bayesian normal regression, not of mice's default.
  MICE: { use: chained, imputer: normal, m: 5, iterations: 5 }
  # The thesis states neither the number of draws nor the most components on offer.
  FIGURE:
    use: gaussian-mixture
    covariance: shared
    m: 20
    replications: 100
    only: { model: [M1, M2, M3] } # its cells for M4 are all excepted

tables:
  table-5-1:
    title: Mean squared error relative to the full sample's
    published: table-5-1.csv
    labels: { metric: { rel_mse: relative_mse } }
    rows: [model, mechanism, method]
    columns: [estimand]
  table-5-4:
    title: Length and coverage of 95% intervals
    published: table-5-4.csv
    labels: { metric: { ci_length: interval_length } }
    rows: [model, mechanism, method]
    columns: [estimand, metric]
    notes:
      - where: { method: FIGURE, metric: ci_length }
        note: >-
          Ours are up to 5% shorter. Averaged over this study's cells they cover 96% of the time, so
          they are not too short. The thesis allots an unstated number of independent draws at
          random, which adds variance that our mirrored draws lack; that is the direction of the
          gap, but we cannot check its size.
      - where: { model: M4, mechanism: MCAR, estimand: theta4, method: [Full, MICE] }
        note: >-
          The full sample's mean length is 443.4 in 10,000 separate replications in R. The thesis
          prints 429.5 here and 438.2 for the same quantity under MAR; the fourth power is so
          heavy-tailed that we take the gap for chance, shared by both methods.
