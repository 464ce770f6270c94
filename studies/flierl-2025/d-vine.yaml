# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Flierl (2025), Tables 5.6 and 5.7 and Figures 5.3 to 5.5: the D-vine imputer"
description: >-
  Five strongly dependent columns from a regular vine lose up to three values a row, at random given
  the rest. The scores judge the estimates of all completed datasets together.
  Mv is the thesis's procedure, whole.
seed: 2025
replications: 30 # the thesis has 200, but one replicate takes a minute

factors:
  p: [0.1, 0.3, 0.5]

data:
  size: 500
  variables:
    # The thesis drew its ten families at random, and shows them only in a figure that our copy
    # lacks. Gaussian pairs with the same Kendall's tau stand in for them.
    u:
      latent: true
      value: >-
        vine([[1, 2], [4, 5], [1, 3], [1, 4], [2, 3, 1], [1, 5, 4], [3, 4, 1], [2, 4, 1, 3], [3, 5, 1, 4], [2, 5, 1, 3, 4]],
        tau = [0.88, -0.80, 0.76, 0.78, 0.53, 0.59, 0.51, 0.32, -0.45, 0.23])
    y1: qnorm(u[1])
    y2: # binomial(4, 0.5)
      value: (u[2] > 1/16) + (u[2] > 5/16) + (u[2] > 11/16) + (u[2] > 15/16)
      type: ordinal
      levels: [0, 1, 2, 3, 4]
    y3: exp(0.693694 * qnorm(u[3])) # the log scale, printed as 0.69, that makes the variance 1
    y4: qnorm(u[4])
    y5: exp(0.693694 * qnorm(u[5]))

ampute:
  proportion: $p
  patterns:
    - { missing: y1, frequency: 2 }
    - { missing: y2, frequency: 2 }
    - { missing: y3, frequency: 2 }
    - { missing: y4, frequency: 2 }
    - { missing: y5, frequency: 2 }
    - { missing: [y1, y2], frequency: 1 }
    - { missing: [y1, y3], frequency: 1 }
    - { missing: [y1, y4], frequency: 1 }
    - { missing: [y1, y5], frequency: 1 }
    - { missing: [y2, y3], frequency: 1 }
    - { missing: [y2, y4], frequency: 1 }
    - { missing: [y2, y5], frequency: 1 }
    - { missing: [y3, y4], frequency: 1 }
    - { missing: [y3, y5], frequency: 1 }
    - { missing: [y4, y5], frequency: 1 }
    - { missing: [y1, y2, y3], frequency: 1 }
    - { missing: [y1, y2, y4], frequency: 1 }
    - { missing: [y1, y2, y5], frequency: 1 }
    - { missing: [y1, y3, y4], frequency: 1 }
    - { missing: [y1, y3, y5], frequency: 1 }
    - { missing: [y1, y4, y5], frequency: 1 }
    - { missing: [y2, y3, y4], frequency: 1 }
    - { missing: [y2, y3, y5], frequency: 1 }
    - { missing: [y2, y4, y5], frequency: 1 }
    - { missing: [y3, y4, y5], frequency: 1 }

estimands:
  mu_1: { of: mean(y1), truth: 0 }
  mu_2: { of: mean(y2), truth: 2 }
  mu_3: { of: mean(y3), truth: 1.27202 }
  mu_4: { of: mean(y4), truth: 0 }
  mu_5: { of: mean(y5), truth: 1.27202 }
  # The thesis calls these standard deviations, but its scores are those of variances.
  sigma_1: { of: variance(y1), truth: 1 }
  sigma_2: { of: variance(y2), truth: 1 }
  sigma_3: { of: variance(y3), truth: 1 }
  sigma_4: { of: variance(y4), truth: 1 }
  sigma_5: { of: variance(y5), truth: 1 }
  tau:
    # The thesis's software widens the margins' bandwidths by log(1 + the number of columns).
    of: >-
      vine_tau([[y1, y2], [y4, y5], [y1, y3], [y1, y4], [y2, y3, y1], [y1, y5, y4], [y3, y4, y1],
      [y2, y4, y1, y3], [y3, y5, y1, y4], [y2, y5, y1, y3, y4]], smoothing = log(6))
    truth:
      "y1:y2": 0.88
      "y4:y5": -0.8
      "y1:y3": 0.76
      "y1:y4": 0.78
      "y2:y3;y1": 0.53
      "y1:y5;y4": 0.59
      "y3:y4;y1": 0.51
      "y2:y4;y1,y3": 0.32
      "y3:y5;y1,y4": -0.45
      "y2:y5;y1,y3,y4": 0.23
  r_hat_1: r_hat(y1)
  r_hat_2: r_hat(y2)
  r_hat_3: r_hat(y3)
  r_hat_4: r_hat(y4)
  r_hat_5: r_hat(y5)

methods:
  Mv:
    use: chained
    imputer: d-vine
    start: nearest
    margins: kernel
    fit_on: all
    m: 10
    iterations: 20

tables:
  table-5-6:
    rows: [estimand]
    columns: [p, method]
    published: table-5-6.csv
    where: &cells
      method: [Mv]
      estimand:
        &estimands [
          mu_1,
          mu_2,
          mu_3,
          mu_4,
          mu_5,
          sigma_1,
          sigma_2,
          sigma_3,
          sigma_4,
          sigma_5,
          "tau.y1:y2",
          "tau.y4:y5",
          "tau.y1:y3",
          "tau.y1:y4",
          "tau.y2:y3;y1",
          "tau.y1:y5;y4",
          "tau.y3:y4;y1",
          "tau.y2:y4;y1,y3",
          "tau.y3:y5;y1,y4",
          "tau.y2:y5;y1,y3,y4",
        ]
    labels:
      metric: { interval_score: ensemble_interval_score }
      estimand: &edges
        tau_12: "tau.y1:y2"
        tau_45: "tau.y4:y5"
        tau_13: "tau.y1:y3"
        tau_14: "tau.y1:y4"
        tau_23_1: "tau.y2:y3;y1"
        tau_15_4: "tau.y1:y5;y4"
        tau_34_1: "tau.y3:y4;y1"
        tau_24_13: "tau.y2:y4;y1,y3"
        tau_35_14: "tau.y3:y5;y1,y4"
        tau_25_134: "tau.y2:y5;y1,y3,y4"
    notes:
      - where: { method: Mv, estimand: [mu_1, mu_2, sigma_2, sigma_3, sigma_4] }
        note: >-
          This comes from having 30 samples and not from the imputer. The score is mostly the width
          between two extreme quantiles of the estimates, which so few samples understate. Mm agrees
          with the thesis at 200 samples, but in a separate run on these 30 it scored as low as Mv:
          0.43 to 0.53 for sigma_3, and 0.17 to 0.18 for sigma_4.
  table-5-7:
    rows: [estimand]
    columns: [p, method]
    published: table-5-7.csv
    where: *cells
    labels:
      metric: { crps: ensemble_crps }
      estimand: *edges
    notes:
      - where: { method: Mv, estimand: mu_5, p: 0.5 }
        note: >-
          Two things add up. These 30 samples have high means of Y5: in a separate run on them, Mm,
          which agrees with the thesis at 200 samples, was 0.028 too high. And Mv adds 0.04, the
          bias of fit_on: all that also raises the thesis's scores with p.
  inference:
    title: Bias and coverage by Rubin's rules
    rows: [estimand, metric]
    columns: [p, method]
    metrics: [bias, coverage]
    where: *cells
  convergence:
    title: Mean R-hat of the chains' means
    rows: [estimand]
    columns: [p, method]
    metrics: [mean]
    where: &chains
      method: [Mv]
      estimand: [r_hat_1, r_hat_2, r_hat_3, r_hat_4, r_hat_5]

figures:
  figure-5-3: { chart: box, where: *chains }
  figure-5-4: { chart: bias, x: p, where: *cells }
  figure-5-5: { chart: coverage, x: p, where: *cells }
