# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Sang (2018), Figure 2.1: attrition in a SYNTHETIC income panel"
description: >-
  The thesis analyses the Korean Labor and Income Panel Study, which is not public. This stand-in is
  invented, and says nothing about Korea: log income follows an autoregression around a level set
  by sex and age group, and richer households leave sooner. It checks the figure's claims over
  repeated panels: complete cases fall ever further below the weighted estimates, and the optimal
  posterior is the narrower one.
seed: 2018
replications: 200

data:
  size: 1000
  variables:
    male: bernoulli(0.6)
    age: categorical([0.3, 0.45, 0.25])
    level: { value: "0.3 * male + switch(age, 0, 0.4, -0.1)", latent: true }
    e1: { value: "normal(0, 0.3)", latent: true }
    e2: { value: "0.8 * e1 + normal(0, 0.18)", latent: true }
    e3: { value: "0.8 * e2 + normal(0, 0.18)", latent: true }
    e4: { value: "0.8 * e3 + normal(0, 0.18)", latent: true }
    y1: exp(level + e1)
    y2: exp(0.05 + level + e2)
    y3: exp(0.1 + level + e3)
    y4: exp(0.15 + level + e4)
    stays2: { value: "bernoulli(expit(2.6 - 0.6 * y1))", latent: true }
    stays3: { value: "stays2 * bernoulli(expit(2.6 - 0.6 * y2))", latent: true }
    stays4: { value: "stays3 * bernoulli(expit(2.6 - 0.6 * y3))", latent: true }

missingness:
  y2: { observed: stays2 }
  y3: { observed: stays3 }
  y4: { observed: stays4 }

estimands:
  wave_2: mean(y2)
  wave_3: mean(y3)
  wave_4: mean(y4)

methods:
  # With a flat prior, the complete cases' posterior is their usual normal interval.
  CC: { use: complete-case }
  PS: &panel { use: propensity, response: male + age, waves: [y1, y2, y3, y4] }
  OPS: { <<: *panel, use: optimal-propensity }
  BPS:
    &bayesian {
      <<: *panel,
      use: bayesian-propensity,
      draws: 400,
      chains: 2,
      burn_in: 20,
      replications: 40,
    }
  OBPS: { <<: *bayesian, auxiliary: male + age }

tables:
  figure-2-1-synthetic:
    rows: [estimand, method]
    columns: [metric]
    metrics: [bias, sd, interval_length, coverage]
