# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Spohn, Näf, Michel and Meinshausen (2025), appendix C: MAR with equal means and variances"
description: >-
  x2 is missing when x1 is near zero or far from it, so that x1 has the same mean and variance in
  both patterns. Only a test that compares whole distributions can see this.
seed: 2025
replications: 300

data:
  size: 1000
  variables:
    x1: normal()
    x2: 0.5 * x1 + sqrt(0.75) * normal()

missingness:
  x2: { missing: abs(x1) > 1.932 | abs(x1) < 0.314 }

estimands:
  mcar_test: test

methods:
  PKLM: { use: pklm, permutations: 30, replications: 30 }
  Q: { use: energy, standardise: false, resamples: 99, replications: 30 }
  Little: { use: little }
  JJ: { use: homoscedasticity, form: nonparametric, permutations: 199 }

metrics: [rejection]
