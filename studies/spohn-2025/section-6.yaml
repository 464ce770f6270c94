# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Spohn, Näf, Michel and Meinshausen (2025), section 6: partial p-values"
description: >-
  x1 is missing when x2 exceeds 0.5, and three other columns are missing completely at random. Only
  the partial test that ignores the holes of x1 should hold its level.
seed: 2025
replications: 30

data:
  size: 500
  variables:
    x: { to: 4, value: "normal()" }

missingness:
  x: { observed: 0.65^(1 / 3) }
  x1: { missing: x2 > 0.5 }

estimands:
  mcar_test: test

methods:
  PKLM: &pklm { use: pklm, permutations: 30 }
  Without x1: { <<: *pklm, partial: x1 }
  Without x2: { <<: *pklm, partial: x2 }
  Without x3: { <<: *pklm, partial: x3 } # x4 is like x3

metrics: [rejection]
