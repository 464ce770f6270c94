# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Wang, Shao and Kim (2014), Table 2, on a synthetic stand-in for the Korean panel"
description: >-
  The paper resamples an unpublished extract of the Korean Labor and Income Panel Survey. These
  incomes are synthetic, with about the same mean and spread, under the paper's response
  mechanisms, so only the pattern of the printed values should recur. Fit I estimates the effect
  of last year's income on response; fit II wrongly leaves it out unless gamma is 0.
seed: 2014
replications: 2000

factors:
  fit:
    I: { response_model: y + u }
    II: { response_model: y }

scenarios:
  - { alpha: 0.6932, beta: -0.0072, gamma: 0 }
  - { alpha: 0.6932, beta: -0.0072, gamma: -0.0004 }
  - { alpha: 1.3, beta: -0.003, gamma: -0.01 }

data:
  size: 2500
  variables:
    age: categorical(0.35, 0.45, 0.2)
    gender: categorical(0.6, 0.4)
    education: categorical(0.55, 0.45)
    cell:
      {
        value: "switch(age, 0, 0.3, 0.05) + 0.45 * (gender == 1) + 0.35 * (education == 2)",
        latent: true,
      }
    lasting: { value: normal(), latent: true }
    u: exp(4.6 + 0.8 * cell + 0.45 * lasting) # last year's income
    # Mean about 184, sd about 104; the incomes of the young grow fastest.
    y: exp(4.77 + 0.5 * cell + switch(age, 0.12, 0, -0.12) + 0.44 * lasting + 0.24 * normal())

missingness:
  y:
    observed: 1 / (1 + exp(alpha + beta * y + gamma * u))

estimands:
  mu: mean(y)
  alpha: { of: -parameter(response).intercept, truth: alpha }
  beta: { of: -parameter(response).y, truth: beta }
  gamma: { of: -parameter(response).u, truth: gamma, only: { fit: I } }

methods:
  GMM: &gmm
    use: instrument-gmm
    instrument: age:gender:education
    response: $response_model
    first_step: identity
  Naive: { use: complete-case }
  IPW1: { <<: *gmm, form: unnormalised, estimands: [mu] }
  IPW2: { <<: *gmm, form: ratio, estimands: [mu] }
  EL:
    {
      use: instrument-el,
      instrument: "age:gender:education",
      response: $response_model,
      estimands: [mu],
    }

tables:
  table-2:
    published: table-2.csv
    rows: [alpha, beta, gamma, fit, metric]
    columns: [estimand, method]
    metrics: [bias, sd, mean_se, coverage]
