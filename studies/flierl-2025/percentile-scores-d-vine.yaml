# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Synthetic stand-in for Flierl (2025), Figures 6.8 and 6.9: percentile scores after D-vine imputation"
description: >-
  The thesis scores 520 firms on twelve licensed emissions indicators. This stand-in has the same
  kinds of column and the same numbers of gaps in each column and row, placed independently of the
  values. Its dependence is invented. LSEG gives a gap no points, and Mi draws from a column's
  observed values.
seed: 2025
replications: 1 # as in the thesis

data:
  size: 520
  variables:
    u: # Every indicator depends on an unseen u[13], and the numeric ones on each other besides.
      latent: true
      value: >-
        vine([[13, 1], [13, 2], [13, 4], [13, 5], [13, 9], [13, 10], [13, 11], [13, 12],
        [13, 3], [13, 6], [13, 7], [13, 8], [3, 6, 13], [6, 8, 13], [6, 7, 13]],
        tau = [0.6, 0.55, 0.45, 0.3, 0.3, 0.25, 0.35, 0.4, -0.25, -0.2, 0.3, -0.2, 0.35, 0.45, -0.2],
        family = "gumbel")
    y1: u[1] > 0.3
    y2: u[2] > 0.55
    y3: exp(3 + qnorm(u[3]))
    y4: u[4] > 0.6
    y5: u[5] > 0.85
    y6: exp(1.5 + 1.2 * qnorm(u[6]))
    y7: expit(1 + 1.3 * qnorm(u[7]))
    y8: exp(1.5 * qnorm(u[8]))
    y9: u[9] > 0.9
    y10: u[10] > 0.85
    y11: u[11] > 0.75
    y12: u[12] > 0.7
    pattern: { value: "blocks([133, 11, 9, 36, 32, 7, 8, 30, 5, 5, 5, 85, 154])", latent: true }
    gaps: { value: "(pattern > 1) + (pattern > 5) + (pattern > 8) + (pattern > 12)", latent: true }

missingness:
  y3: { missing: "pattern %in% [2, 9, 10, 11, 13]" }
  y6: { missing: "pattern %in% [3, 6, 7, 9, 10, 12, 13]" }
  y7: { missing: "pattern %in% [4, 6, 8, 9, 11, 12, 13]" }
  y8: { missing: "pattern %in% [5, 7, 8, 10, 11, 12, 13]" }

estimands: # A number in a label is the gaps in a firm's row.
  crps: percentile_error([y1, y2, y4, y5, y7, y9, y10, y11, y12], [y3, y6, y8], loss = "crps")
  crps_0: percentile_error([y1, y2, y4, y5, y7, y9, y10, y11, y12], [y3, y6, y8], loss = "crps", where = gaps == 0)
  crps_1: percentile_error([y1, y2, y4, y5, y7, y9, y10, y11, y12], [y3, y6, y8], loss = "crps", where = gaps == 1)
  crps_2: percentile_error([y1, y2, y4, y5, y7, y9, y10, y11, y12], [y3, y6, y8], loss = "crps", where = gaps == 2)
  crps_3: percentile_error([y1, y2, y4, y5, y7, y9, y10, y11, y12], [y3, y6, y8], loss = "crps", where = gaps == 3)
  crps_4: percentile_error([y1, y2, y4, y5, y7, y9, y10, y11, y12], [y3, y6, y8], loss = "crps", where = gaps == 4)
  mae: percentile_error([y1, y2, y4, y5, y7, y9, y10, y11, y12], [y3, y6, y8], loss = "mae")
  mae_0: percentile_error([y1, y2, y4, y5, y7, y9, y10, y11, y12], [y3, y6, y8], loss = "mae", where = gaps == 0)
  mae_1: percentile_error([y1, y2, y4, y5, y7, y9, y10, y11, y12], [y3, y6, y8], loss = "mae", where = gaps == 1)
  mae_2: percentile_error([y1, y2, y4, y5, y7, y9, y10, y11, y12], [y3, y6, y8], loss = "mae", where = gaps == 2)
  mae_3: percentile_error([y1, y2, y4, y5, y7, y9, y10, y11, y12], [y3, y6, y8], loss = "mae", where = gaps == 3)
  mae_4: percentile_error([y1, y2, y4, y5, y7, y9, y10, y11, y12], [y3, y6, y8], loss = "mae", where = gaps == 4)
  bias_0: percentile_error([y1, y2, y4, y5, y7, y9, y10, y11, y12], [y3, y6, y8], loss = "bias", where = gaps == 0)
  bias_1: percentile_error([y1, y2, y4, y5, y7, y9, y10, y11, y12], [y3, y6, y8], loss = "bias", where = gaps == 1)
  bias_2: percentile_error([y1, y2, y4, y5, y7, y9, y10, y11, y12], [y3, y6, y8], loss = "bias", where = gaps == 2)
  bias_3: percentile_error([y1, y2, y4, y5, y7, y9, y10, y11, y12], [y3, y6, y8], loss = "bias", where = gaps == 3)
  bias_4: percentile_error([y1, y2, y4, y5, y7, y9, y10, y11, y12], [y3, y6, y8], loss = "bias", where = gaps == 4)

# The thesis has 100 imputations of 20 iterations, which is twenty times the work.
methods:
  LSEG: complete-case
  Mi: { use: chained, imputer: sample, m: 20, iterations: 1 }
  Mm: { use: chained, m: 20, iterations: 5 }
  Mv:
    use: chained
    imputer: d-vine
    start: nearest
    margins: kernel
    fit_on: all
    m: 20
    iterations: 5

tables:
  scores:
    rows: [estimand]
    columns: [method]
    metrics: [mean]

metrics: [mean]
