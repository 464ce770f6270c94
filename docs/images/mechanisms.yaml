# yaml-language-server: $schema=../../study.schema.json
# Drawn by `node scripts/draw-images.js`.
lacuna: 1
title: Estimating a mean under three mechanisms of missingness
seed: 2026
replications: 1000

factors:
  mechanism:
    MCAR: { p: 0.7 }
    MAR: { p: expit(1 + x) }
    nonignorable: { p: expit(1 + 0.6 * y) }

data:
  size: 1000
  variables:
    x: normal(0, 1)
    z: categorical([0.3, 0.4, 0.3])
    y: 0.5 * x + 1.5 * (z - 2) + normal(0, 1)

missingness:
  y: { observed: p }

estimands:
  Mean of y: { of: mean(y), truth: 0 }

methods:
  Complete cases: complete-case
  Propensity weights: { use: propensity, response: x + z }
  Multiple imputation: { use: chained, iterations: 1 }
  Instrument GMM: { use: instrument-gmm, instrument: z, response: y + x }

figures:
  mechanisms:
    chart: box
    title: Estimating a mean under three mechanisms of missingness
    width: 500
    height: 270
