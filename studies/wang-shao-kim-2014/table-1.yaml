# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Wang, Shao and Kim (2014), Table 1: a mean under nonignorable nonresponse"
description: >-
  Response depends on the outcome y, and in population 3 also on a covariate u. The instrument z
  predicts y but not response. Population 1 is just identified, so its four weighted estimators
  coincide.
seed: 2014
replications: 2000

factors:
  n: [2000, 500]
  population:
    1:
      z_probabilities: [0.4, 0.6]
      outcome: normal(20 + 10 * z, 4)
      response_model: y
      mean_y: 36
    2:
      z_probabilities: [0.3, 0.3, 0.4]
      outcome: normal(20 + 10 * z, 4)
      response_model: y
      mean_y: 41
    3:
      z_probabilities: [0.3, 0.3, 0.4]
      outcome: normal(switch(z, u, 1.5 * u, 300 + 0.5 * u), 20)
      response_model: y + u
      mean_y: 300

scenarios:
  - { population: 1, alpha: 1, beta: -0.05, gamma: 0 }
  - { population: 1, alpha: -2.6, beta: 0.05, gamma: 0 }
  - { population: 2, alpha: 1.2, beta: -0.05, gamma: 0 }
  - { population: 2, alpha: -2.6, beta: 0.05, gamma: 0 }
  - { population: 3, alpha: 0.4, beta: -0.002, gamma: -0.003 }
  - { population: 3, alpha: -2, beta: 0.002, gamma: 0.003 }

data:
  size: n
  variables:
    z: categorical(z_probabilities)
    u: normal(100 * z, 40) # plays no part in populations 1 and 2
    y: outcome

missingness:
  y:
    observed: 1 / (1 + exp(alpha + beta * y + gamma * u))

# The paper's coefficients are log odds of nonresponse; Lacuna's are log odds of response.
estimands:
  mu: { of: mean(y), truth: mean_y }
  alpha: { of: -parameter(response).intercept, truth: alpha }
  beta: { of: -parameter(response).y, truth: beta }
  gamma: { of: -parameter(response).u, truth: gamma, only: { population: 3 } }

methods:
  GMM: &gmm
    use: instrument-gmm
    instrument: z
    response: $response_model
    first_step: identity
  Naive: { use: complete-case }
  IPW1: { <<: *gmm, form: unnormalised, estimands: [mu] }
  IPW2: { <<: *gmm, form: ratio, estimands: [mu] }
  EL: { use: instrument-el, instrument: z, response: $response_model, estimands: [mu] }

tables:
  table-1:
    published: table-1.csv
    rows: [n, population, alpha, beta, gamma, metric]
    columns: [estimand, method]
    metrics: [bias, sd, mean_se, coverage]
    notes:
      - where: { n: 500, population: 2, alpha: -2.6, estimand: alpha, metric: mean_se }
        note: >-
          Very likely a misprint. The standard error of beta in the same fit agrees, and the
          paper's own 0.2564 at n = 2000 implies about 0.513 at n = 500, which is what we find.
      - where: { n: 500, population: 1, alpha: 1, estimand: [alpha, beta], metric: bias }
        note: >-
          Our biases have the printed sizes and the opposite signs, and chance on both sides can
          explain it. A separate run of 6,000 (seed 1) gives 0.004 for alpha and -0.0003 for beta,
          within 2.7 standard errors of both the printed values and ours. The model is
          just identified, so no choice of weighting is involved. The two cells move together.
      - where: { n: 2000, population: 2, alpha: -2.6, estimand: [alpha, beta], metric: bias }
        note: >-
          Not explained. A separate run of 6,000 (seed 1) gives -0.007 for alpha and 1.2e-4 for
          beta, about a fifth of the printed values, though the standard errors and all cells
          of mu agree. On test data our fit equals an independent one in R. The paper's
          Nelder-Mead search, which stops at a coarse tolerance, may add bias of its own.
      - where: { n: 500, population: 3, alpha: 0.4, estimand: [beta, gamma], metric: bias }
        note: >-
          A separate run of 6,000 (seed 1) gives 0.1e-4 for beta and -1.8e-4 for gamma, so part of
          the gap is chance and the rest is not explained. Here the identity-weighted first step is
          a narrow valley, in which the paper's Nelder-Mead search may stop short; we solve it fully.
