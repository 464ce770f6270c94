# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Fuller and Kim (2005), Tables 6.2 to 6.5: fractional against multiple hot-deck imputation"
description: >-
  Two elements are drawn from each of 50 strata, and two imputation cells cut across the strata. In
  setup A the outcome depends on the cell alone. In setup C it also depends on the stratum, which
  breaks the model behind multiple imputation but not uniform response within cells.
seed: 2005
replications: 5000

factors:
  setup: # the means of cells 1 and 2 in strata 26 to 50
    A: { mean_1: 0.4, mean_2: 1.6 }
    C: { mean_1: 3.0, mean_2: 2.2 }

data:
  size: 100
  variables:
    stratum: ceiling(row() / 2)
    cell: 2 - bernoulli(ifelse(stratum <= 25, 0.2, 0.8))
    d: bernoulli(switch(cell, 0.25, 0.4))
    y: normal(ifelse(stratum <= 25, switch(cell, 0.4, 1.6), switch(cell, mean_1, mean_2)), 0.6)

# The paper does not say which jackknife it uses. This one deletes each of the 100 elements in turn.
sample: { strata: stratum, weights: 0.01 }

missingness:
  y:
    observed: switch(cell, 0.7, 0.5)

# Cell 1 holds 10% of the population in strata 1 to 25 and 40% in the rest; cell 2 the reverse.
estimands:
  mean:
    of: mean(y)
    truth: 0.1 * 0.4 + 0.4 * 1.6 + 0.4 * mean_1 + 0.1 * mean_2
  domain_mean:
    of: mean(y, where = d == 1)
    truth: (0.25 * (0.1 * 0.4 + 0.4 * mean_1) + 0.4 * (0.4 * 1.6 + 0.1 * mean_2)) / 0.325
  pr_y_lt_2:
    of: mean(y < 2)
    truth: >-
      0.1 * pnorm((2 - 0.4) / 0.6) + 0.4 * pnorm((2 - 1.6) / 0.6) +
      0.4 * pnorm((2 - mean_1) / 0.6) + 0.1 * pnorm((2 - mean_2) / 0.6)
  pr_y_lt_1:
    of: mean(y < 1)
    truth: >-
      0.1 * pnorm((1 - 0.4) / 0.6) + 0.4 * pnorm((1 - 1.6) / 0.6) +
      0.4 * pnorm((1 - mean_1) / 0.6) + 0.1 * pnorm((1 - mean_2) / 0.6)

methods:
  Full: { use: full-data }
  FI3: &fractional
    use: fractional-hot-deck
    cells: cell
    donors: 3
    negative_fractions: true
    replicate_start: deleted
  ABB3: { use: approximate-bayesian-bootstrap, cells: cell, m: 3 }
  FI5: { <<: *fractional, donors: 5 }
  ABB5: { use: approximate-bayesian-bootstrap, cells: cell, m: 5 }

reference: FI5

tables:
  table-6-2: &estimators
    published: table-6-2.csv
    where: { setup: A }
    rows: [estimand, method]
    columns: [metric]
    labels:
      metric: { rel_variance: relative_variance }
  table-6-3: &variances
    published: table-6-3.csv
    where: { setup: A }
    rows: [estimand, method]
    columns: [metric]
    labels:
      metric:
        variance_rel_mean: variance_ratio
        variance_estimator_rel_variance: variance_estimator_variance
    notes:
      - where: { method: FI3, estimand: domain_mean, metric: variance_rel_mean }
        note: >-
          Two gaps add up. Our Monte Carlo variance, the denominator, is 6% above the printed one,
          and the full sample's is 5% above, so that part is chance. Our mean variance estimate is
          4% below the one that the printed figures imply, perhaps because the paper starts its
          replicates from the adjusted fractions. The upward bias that falls with more donors is
          reproduced.
      - where: { method: FI3, estimand: domain_mean, metric: variance_estimator_rel_variance }
        note: >-
          Our value has a Monte Carlo error of half its size, so its agreement says little: with
          negative fractions allowed, the variance estimates have a very long tail.
      - where: { method: FI3, estimand: pr_y_lt_2, metric: variance_estimator_rel_variance }
        note: >-
          Our mean variance estimate is 5% below the one that the printed figures imply and our
          Monte Carlo variance is 2.5% above; squared, these account for the gap. The paper does
          not say which jackknife it used. On 300 of the same samples, letting the doubled
          element's starting fraction rise too (replicate_start reweighted) raises the estimate by
          2.4%, but the paper describes only the deleted one, so we keep to that.
  table-6-4: { <<: *estimators, published: table-6-4.csv, where: { setup: C } }
  table-6-5: { <<: *variances, published: table-6-5.csv, where: { setup: C }, notes: [] }
