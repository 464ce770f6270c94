# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Sang (2018), Figure 3.1, on a synthetic stand-in for the Korean panel"
description: >-
  The thesis samples 2,506 wage earners of the Korean Labor and Income Panel Study, an extract that
  is not public. These data are invented: independent earners with lognormal incomes, factors with
  the numbers of levels in Table 3.5, and 50 columns of noise. They can test the claim that both
  methods are centred and BSPS is tighter, but not reproduce the figure.
seed: 2018
replications: 500

data:
  size: 500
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
    noise: { to: 50, value: "normal(0, 1)" }
    income: previous_income^0.9 * lognormal(0.1, 0.2)

# Previous income has a mean of about 2 and a standard deviation of about 1.1.
missingness:
  income:
    observed: expit((gender == 1) + (previous_income - 2) / 1.1)

estimands:
  mean: mean(income)
  gini: gini(income)

methods:
  PS: { use: propensity, variance: outer-product }
  BSPS: { use: sparse-propensity, sampler: asymptotic, spike: 1.0e-7, slab: 1.0e+7, start: full }

tables:
  main:
    rows: [estimand, method]
    columns: [metric]

figures:
  figure-3-1: { chart: box }
