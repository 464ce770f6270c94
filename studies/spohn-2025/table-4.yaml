# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Spohn, Näf, Michel and Meinshausen (2025), Table 4: level and power of tests of MCAR"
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
  - { n: 500, p: 20 }
  - { n: 1000, p: 40 }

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

# The paper does not state which of JJ's p-values it used.
methods:
  PKLM:
    use: pklm
    permutations: 30
    replications: 30
    # A test takes many seconds here, so it runs on a diagonal of the table.
    only:
      - { p: 20, r: 0.65, case: 1 }
      - { p: 20, r: 0.35, case: 4 }
      - { p: 20, r: 0.10, case: 7 }
      - { p: 40, r: 0.35, case: 6 }
  Little: { use: little }
  JJ: { use: homoscedasticity, form: nonparametric, permutations: 199 }

tables:
  table-4:
    published: table-4.csv
    rows: [n, p, r, case]
    columns: [mechanism, method]
    labels:
      metric: { rejection_rate: rejection }
    notes:
      - where: { p: 20, r: 0.65, case: 1, mechanism: MAR, method: PKLM }
        note: >-
          We found no cause. A column has only about ten holes here, which pulls the out-of-bag
          statistic below the permuted ones. A separate program on ranger's forests, written from
          the paper, rejected 1 of 8 samples. Ours rejected 0 of 20 with the square root of the
          columns tried at each split, as in the authors' package, and 2 of 12 with four classes.
          The printed power is reproduced where the columns are correlated.
      - where: { p: 20, r: 0.65, case: 6, mechanism: MAR, method: JJ }
        note: >-
          Likely chance: it is 3.02 standard errors away, and the other 95 cells of this test agree.
      - where: { p: 20, r: 0.10, case: 4, mechanism: MCAR, method: Little }
        note: >-
          We found no cause. The other 47 cells of this test at p = 20 agree, among them its power
          in this setting, which is printed below this level.
