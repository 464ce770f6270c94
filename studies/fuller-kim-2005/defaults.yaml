# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: The fractional hot deck as Lacuna runs it by default
description: >-
  The two setups of Fuller and Kim (2005), for the forms of the method that their tables leave out:
  fully efficient imputation with its jackknife and its two-phase variance, and the default, which
  keeps fractions positive and lets a replicate's starting fractions follow the donors' weights.
seed: 2005
replications: 2000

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
  pr_y_lt_1:
    of: mean(y < 1)
    truth: >-
      0.1 * pnorm((1 - 0.4) / 0.6) + 0.4 * pnorm((1 - 1.6) / 0.6) +
      0.4 * pnorm((1 - mean_1) / 0.6) + 0.1 * pnorm((1 - mean_2) / 0.6)

methods:
  FEFI: { use: fractional-hot-deck, cells: cell, donors: all }
  Two-phase: { use: fractional-hot-deck, cells: cell, donors: all, variance: two-phase }
  Default: { use: fractional-hot-deck, cells: cell }

reference: FEFI

tables:
  defaults:
    rows: [setup, estimand, method]
    columns: [metric]
    metrics: [bias, relative_variance, variance_ratio, coverage]
