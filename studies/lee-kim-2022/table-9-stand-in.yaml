# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Lee and Kim (2022), Table 9, on a synthetic stand-in for the Korean income survey"
description: >-
  The paper links a household survey to tax records, which are restricted. These data are invented:
  reported income is lognormal with about the quartiles of Table 5, and true income follows four
  ratio models patterned on Table 7, one of them exact agreement. About 15% of people are not linked,
  more often those who report little. The study tests the method, but cannot reproduce the table.
seed: 2022
replications: 1000

data:
  size: 2000
  variables:
    age: normal(0, 1)
    education: normal(0, 1)
    # In units of 100,000 won.
    reported: lognormal(log(240) + 0.1 * age + 0.25 * education, 0.7)
    s: { value: (reported - 315) / 270, latent: true }
    odds2: { value: exp(0.88 - 0.11 * age - 0.08 * education + 2.51 * s), latent: true }
    odds3: { value: exp(-1.28 + 0.38 * age - 0.1 * education + 2.63 * s), latent: true }
    odds4: { value: exp(1.49 - 0.23 * age - 0.05 * education + 2.25 * s), latent: true }
    all: { value: 1 + odds2 + odds3 + odds4, latent: true }
    g: { value: "categorical(1 / all, odds2 / all, odds3 / all, odds4 / all)", latent: true }
    income: switch(g, 1, 1.03, 1.44, 0.96) * reported + switch(g, 0, 6.1, 77, 24.6) * normal(0, 1)

missingness:
  income: { observed: expit(1.75 + 0.4 * log(reported / 240)) }

estimands:
  q1: quantile(income, 0.25)
  median: median(income)
  mean: mean(income)
  q3: quantile(income, 0.75)

methods:
  Full: { use: full-data }
  CC: { use: complete-case }
  Ratio mixture:
    use: conditional-mixture
    predictors: 0 + reported
    gates: reported + age + education
    m: 20
    replications: 100

tables:
  main:
    rows: [estimand, method]
    columns: [metric]
