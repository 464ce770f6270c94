# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Spohn, Näf, Michel and Meinshausen (2025), Figure 2: p-values under MCAR"
description: >-
  The distribution function of each test's p-value when ten independent uniform columns are missing
  completely at random. A valid test rejects no more often than its level, at every level.
  PKLM is conservative here, where the paper's curve is close to uniform; docs/mcar-tests.md says why.
seed: 2025
replications: 500

data:
  size: 500
  variables:
    x: { to: 10, value: "uniform()" }

missingness:
  x: { observed: 0.65^(1 / 10) }

estimands:
  mcar_test: test

methods:
  PKLM: { use: pklm, permutations: 30, replications: 30 }
  Q: { use: energy, standardise: false, resamples: 99, replications: 50 }
  Little: { use: little }
  JJ: { use: homoscedasticity, form: nonparametric, permutations: 199 }

metrics:
  [
    rejection_at_0.05,
    rejection_at_0.1,
    rejection_at_0.25,
    rejection_at_0.5,
    rejection_at_0.75,
    rejection_at_0.9,
  ]

tables:
  figure-2:
    rows: [metric]
    columns: [method]
