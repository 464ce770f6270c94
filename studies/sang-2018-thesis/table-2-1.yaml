# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Sang (2018), Table 2.1: approximate Bayesian propensity weighting"
description: >-
  Response depends on x, and the outcome is linear (M1) or quadratic (M2) in it. The informative
  priors are centred at the true values, with standard deviation 1.
seed: 2018
replications: 2000

factors:
  n: [500, 50]
  model:
    M1:
      signal: 1 + x
    M2:
      signal: 1 + 0.5 * x^2

data:
  size: n
  variables:
    x: normal(1, 1)
    y: signal + normal(0, variance = 0.25)

missingness:
  y:
    observed: expit(0.1 + x)

estimands:
  theta: { of: mean(y), truth: 2 }

methods:
  PS: { use: propensity, response: x, variance: outer-product }
  # The thesis gives no chain lengths. Most proposals are accepted, so short chains suffice.
  BPS_a: &bayesian
    use: bayesian-propensity
    response: x
    variance: outer-product
    draws: 1000
    chains: 2
    burn_in: 20
  BPS_b: { <<: *bayesian, response_prior: &response { mean: [0.1, 1], sd: 1 } }
  BPS_c: { <<: *bayesian, prior: &estimand { mean: 2, sd: 1 } }
  BPS_d: { <<: *bayesian, response_prior: *response, prior: *estimand }
  OPS: { use: optimal-propensity, response: x }
  OBPS: { <<: *bayesian, auxiliary: x }

tables:
  table-2-1:
    published: table-2-1.csv
    rows: [n, method]
    columns: [model, metric]
    labels:
      metric: { ci_length: interval_length }
    notes:
      - where: { n: 50, model: M1, method: PS, metric: ci_length }
        note: >-
          The chapter does not say which Taylor variance it used, and at n = 50 that matters. This
          study uses the outer-product form, as chapter 3 needs. On the same samples the sandwich
          form with normal limits gives lengths of 0.66 and 0.76 under M1 and M2, against the
          printed 0.67 and 0.75, so this table was probably made with the sandwich.
      - where: { n: 50, model: M1, method: OBPS, metric: ci_length }
        note: >-
          Just beyond the limit. The sampler agrees with quadrature of the same posterior, and the
          lengths at n = 500 and under M2 agree. The likely cause, not confirmed, is the sampler's
          unstated treatment of the covariance, for which the BPS lengths at n = 50 are excepted.
