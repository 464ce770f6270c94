# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: Intervals of the respondents' empirical likelihood and of the kernel-propensity mean
description: >-
  A study of our own, since Chen (2012) tabulates no variance in chapters 3 and 6. The response model
  is right and stays clear of zero. The regression is right too, so its slope meets the condition of
  Theorem 3.5.2, under which the likelihood ratio needs no scaling; the mean does not.
seed: 2012
replications: 1000

data:
  size: 400
  variables:
    x: uniform(-1.5, 1.5)
    y: 1 + x + normal(0, 1)
    p: expit(0.5 + 0.7 * x)

missingness:
  y: { observed: p }

estimands:
  mu: { of: mean(y), truth: 1 }
  slope: { of: lm(y ~ x).x, truth: 1 }

methods:
  Known: { use: respondent-el, probability: p, predictors: x }
  Likelihood: &fitted { use: respondent-el, response: x, predictors: x }
  Calibration: { <<: *fitted, fit: calibration }
  Kernel: { <<: *fitted, fit: kernel }
  Scaled ratio: { <<: *fitted, interval: weighted-chi-square, estimands: [mu] }
  Plain ratio:
    { <<: *fitted, fit: kernel, predictors: 1, interval: likelihood-ratio, estimands: [slope] }
  Kernel mean: { use: kernel-propensity, response: x, form: unnormalised, estimands: [mu] }

tables:
  intervals:
    rows: [estimand, method]
    columns: [metric]
    metrics: [bias, sd, mean_se, coverage]
