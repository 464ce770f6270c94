# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: Chained equations against mice
description: >-
  The imputers normal and pmm on two incomplete columns. The values in mice.csv are not from a
  paper: mice.R computes them by running the same design with mice 3.15, on its own random data.
seed: 2026
replications: 5000

factors:
  mechanism:
    MCAR: { tilt: 0 }
    MAR: { tilt: 1 }

data:
  size: 200
  variables:
    x: normal(0, 1)
    z: 0.5 * x + normal(0, 1)
    y: 1 + 0.5 * x + 0.5 * z + normal(0, 1)

missingness:
  y:
    observed: expit(0.8 + tilt * x)
  z:
    observed: expit(1.2 - tilt * x)

estimands:
  mean: { of: mean(y), truth: 1 }
  slope: { of: lm(y ~ x + z).z, truth: 0.5 }

methods:
  normal: { use: chained, imputer: normal, m: 5, iterations: 5 }
  pmm: { use: chained, imputer: pmm, m: 5, iterations: 5 }

tables:
  mice:
    published: mice.csv
    rows: [mechanism, estimand, method]
    columns: [metric]
    metrics: [bias, sd, mean_se, coverage]
