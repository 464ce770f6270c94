# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Spohn, Näf, Michel and Meinshausen (2025), Table 3: level and power of tests of MCAR"
description: >-
  A share r of the rows is complete. Under MCAR every cell is equally likely to be missing. Under
  MAR the first column is complete, and rows in which it is below its mean are five times as likely
  to be incomplete. The cases are normal, t, uniform, each without and with correlation 0.7, then
  cubed normal and Weibull.
seed: 2025
replications: 300

factors:
  r: [0.65, 0.35, 0.10]
  case: [1, 2, 3, 4, 5, 6, 7, 8]
  mechanism: [MAR, MCAR]
scenarios:
  - { n: 200, p: 4 }
  - { n: 500, p: 10 }

data:
  size: n
  variables:
    common: { value: "normal()", latent: true }
    spread: { value: "sqrt(4 / chisq(4))", latent: true }
    z: { to: p, value: "normal()", latent: true }
    c: { to: p, value: "sqrt(0.7) * common + sqrt(0.3) * z[j]", latent: true }
    u: { to: p, value: "pnorm(z[j])", latent: true }
    total: { to: p, value: "previous + u[j]", latent: true }
    # Case 6 multiplies by the symmetric root of the correlation matrix.
    x:
      to: p
      value: >-
        switch(case, z[j], c[j], spread * z[j], spread * c[j], u[j],
        sqrt(0.3) * u[j] + (sqrt(0.3 + 0.7 * p) - sqrt(0.3)) / p * total[p],
        z[j] + 0.1 * z[j]^3, sqrt(-log(u[j])))
    # Under MAR, rows take complete and incomplete patterns in turn from two pools. Once a pool is
    # empty the rest take the other: drawing with replacement gives far more power than is printed.
    pool: { value: "sum(bernoulli(r))", latent: true }
    asks: { value: "bernoulli(ifelse(x1 < mean(x1), 1 / 6, 5 / 6))", latent: true }
    complete:
      value: ifelse(asks, cumsum(asks) <= pool, cumsum(1 - asks) > n - pool)
      latent: true
    # The first hole of a pattern that has one.
    first: { value: "2 + floor((p - 1) * log(uniform(r, 1)) / log(r))", latent: true }

missingness:
  x:
    missing: >-
      ifelse(mechanism == "MCAR", 1 - r^(1 / p),
      (1 - complete) * ((j == first) + (j > first) * (1 - r^(1 / (p - 1)))))

estimands:
  mcar_test: test

# The paper states neither Q's number of resamples nor which of JJ's p-values it used.
methods:
  PKLM:
    use: pklm
    permutations: 30
    replications: 30
    # A test takes seconds, so it runs on a diagonal of the table.
    only:
      - { p: 4, r: 0.65, case: [1, 4, 7] }
      - { p: 4, r: 0.35, case: [2, 5, 8] }
      - { p: 4, r: 0.10, case: [3, 6] }
      - { p: 10, r: 0.65, case: 2 }
      - { p: 10, r: 0.10, case: 7 }
  Q:
    use: energy
    standardise: false
    resamples: 99
    replications: 30
    only:
      - { p: 4 }
      - { r: 0.65, case: 2 }
      - { r: 0.35, case: 5 }
      - { r: 0.10, case: 7 }
  Little: { use: little }
  JJ: { use: homoscedasticity, form: nonparametric, permutations: 199 }

tables:
  table-3:
    published: table-3.csv
    rows: [n, p, r, case]
    columns: [mechanism, method]
    labels:
      metric: { rejection_rate: rejection }
    notes:
      - where: { p: 4, r: 0.65, case: 8, mechanism: MAR, method: Little }
        note: >-
          The printed 0.90 stands apart: the same case has 0.99 printed at r = 0.35, and in every
          other case the two differ by at most 0.03. Our other 23 powers of this test at p = 4 agree,
          so we take it for chance or a slip.
