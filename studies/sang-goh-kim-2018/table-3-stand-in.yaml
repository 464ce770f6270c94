# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Sang, Goh and Kim (2018), Table 3, on a synthetic stand-in for the Korean panel"
description: >-
  The paper samples 2,506 wage earners of the Korean Labor and Income Panel Study, an extract that
  is not public. These data are invented: independent earners with lognormal incomes and eight
  factors. They can test the claims that the errors are similar and that only the Bayesian methods
  estimate their variance well, but not reproduce the printed numbers.
seed: 2018
replications: 500

factors:
  population:
    stand-in: { response: expit(3 - previous_income) }
    # Nobody's chance of responding is below 27%, so the fitted logit is wrong in the tail of incomes.
    capped: { response: "expit(3 - pmin(previous_income, 4))" }

data:
  size: 200
  variables:
    gender: categorical([0.6, 0.4])
    age: categorical([0.35, 0.45, 0.2])
    education: categorical([0.08, 0.08, 0.1, 0.25, 0.14, 0.17, 0.1, 0.08])
    job_type: categorical([0.75, 0.25])
    occupation: categorical([0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1])
    maternity_leave: categorical([0.3, 0.5, 0.2])
    pension: categorical([0.25, 0.6, 0.15])
    union: categorical([0.25, 0.6, 0.15])
    previous_income: lognormal(0.2 + 0.3 * (gender == 1) + 0.06 * education - 0.2 * (job_type == 2), 0.45)
    income: previous_income^0.9 * lognormal(0.1, 0.2)

missingness:
  income:
    observed: response

estimands:
  theta: mean(income)

methods:
  PS: { use: propensity, variance: outer-product }
  LASSO: { use: lasso-propensity, variance: outer-product, folds: 5 }
  BSPS: { use: sparse-propensity, spike: 1.0e-4, slab: 1.0e+4 }
  OBSPS: { use: optimal-sparse-propensity, spike: 1.0e-4, slab: 1.0e+4 }

metrics: [bias, mse, variance_relative_bias, coverage]

tables:
  main:
    rows: [population, method]
    columns: [metric]
  table-3:
    published: table-3.csv
    where: { population: stand-in }
    rows: [method]
    columns: [metric]
    labels:
      population: { KLIPS: stand-in }
      metric: { variance_rel_bias: variance_relative_bias }
