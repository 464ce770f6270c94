# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Sang (2018), Tables 5.2 and 5.5: mixing proportions that vary with a category"
description: >-
  Three continuous columns each lose a fifth of their values, and a category x is always observed.
  In M5 x is a coarsened fourth column, in M6 it is the component, and in M7 it separates a normal
  from an exponential group. M6's cut and the selection under MAR are read from the Full and CC
  rows of the tables, which the text's own settings do not give.
seed: 2018
replications: 2000
reference: Full

factors:
  model:
    M5:
      category: 1 + (v[1] >= 0) + (v[1] >= 3)
      columns: "[v[2], v[3], v[4]]"
      mean_y: 1.4
      cut: 0
      share: 0.3 * pnorm(3) + 0.3 * pnorm(-1) + 0.4 * pnorm(-5)
    M6:
      category: component
      columns: w
      mean_y: 1.4
      cut: 1.5
      share: 0.3 * pnorm(4.5) + 0.3 * pnorm(0.5) + 0.4 * pnorm(-3.5)
    M7:
      category: categorical(0.7, 0.3)
      columns: "[either1, either2, either3]"
      mean_y: 1
      cut: 1.5
      share: 0.7 * pnorm(0.5) + 0.3 * (1 - exp(-1.5))
  mechanism:
    MCAR: { chance: 1 }
    MAR: { chance: 1 - expit(-1 + 0.5 * x) }

data:
  size: 500
  variables:
    component: { value: "categorical(0.3, 0.3, 0.4)", latent: true }
    centre: { value: "switch(component, -3, 1, 5)", latent: true }
    v:
      value: >-
        mvnormal(centre, [[1, 0.5, 0.49, 0.343], [0.5, 1, 0.7, 0.49], [0.49, 0.7, 1, 0.7],
        [0.343, 0.49, 0.7, 1]])
      latent: true
    w: { value: "mvnormal(centre, [[1, 0.5, 0.49], [0.5, 1, 0.7], [0.49, 0.7, 1]])", latent: true }
    u: { value: "mvnormal(1, ar1(3, 0.7))", latent: true }
    x: { value: category, type: nominal }
    either: { to: 3, value: "ifelse(x == 1, u[j], exponential(1))", latent: true }
    y: { to: 3, value: "columns[j]" }

missingness:
  y: { count: 100, weights: chance }

# The tables number the three columns from 2.
estimands:
  theta2: { of: mean(y1), truth: mean_y }
  theta3: { of: mean(y2), truth: mean_y }
  theta4: { of: mean(y3), truth: mean_y }
  P2: { of: mean(y1 < cut), truth: share }
  P3: { of: mean(y2 < cut), truth: share }
  P4: { of: mean(y3 < cut), truth: share }

methods:
  Full: { use: full-data }
  CC: { use: complete-case, columns: [y1, y2, y3] }
  # The printed rows are those of Bayesian normal regression, not of mice's default.
  MICE: { use: chained, imputer: normal, m: 5, iterations: 5 }
  # The thesis states neither the number of draws nor the most components on offer.
  CFIGURE: { use: gaussian-mixture, covariance: shared, m: 20, replications: 100 }

tables:
  table-5-2:
    title: Mean squared error relative to the full sample's
    published: table-5-2.csv
    labels: { metric: { rel_mse: relative_mse } }
    rows: [model, mechanism, method]
    columns: [estimand]
    notes:
      - where: { model: M6, method: MICE }
        note: >-
          The cut of M6's proportions is inferred, since the stated one does not give the printed
          Full row, and these ratios depend on it. Leaving the category out of the imputation model
          did not raise them (99 to 102 under MCAR, over 1,000 replications). We found no other
          cause.
      - where: { model: M6, mechanism: MAR, estimand: theta2, method: CFIGURE }
        note: >-
          Just past the limit, with few replications. The other two means are consistent in this
          scenario, and we found no cause but chance.
  table-5-5:
    title: Length and coverage of 95% intervals
    published: table-5-5.csv
    labels: { metric: { ci_length: interval_length } }
    rows: [model, mechanism, method]
    columns: [estimand, metric]
    notes:
      - where: { method: CFIGURE, metric: ci_length }
        note: >-
          Ours are up to 5% shorter. Averaged over this study's cells they cover 96% of the time, so
          they are not too short. The thesis allots an unstated number of independent draws at
          random, which adds variance that our mirrored draws lack; that is the direction of the
          gap, but we cannot check its size.
      - where: { model: M7, method: MICE, metric: ci_length }
        note: >-
          Our intervals use Barnard and Rubin's t, and the thesis's the normal distribution. With
          that, our lengths would be within 2% of all twelve printed ones.
