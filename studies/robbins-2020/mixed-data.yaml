# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Robbins (2020): six imputers of mixed data, on 168 parameters"
description: >-
  A nominal, two continuous, two binary and an ordinal column, of which all but X2 are incomplete.
  The parameters are means, covariances, the coefficients of each column's regression on the others,
  and those coefficients' squared standard errors.
seed: 2020
replications: 30 # the paper has 5,000, but one replicate of all six methods takes half a minute

# Response depends on nothing, on X2, or on the column's own value.
factors:
  mechanism:
    MCAR: { on_x2: 0, on_self: 0 }
    MAR: { on_x2: 1, on_self: 0 }
    NMAR: { on_x2: 0, on_self: 1 }

# Section A.2 prints shifts of (1/3, 1/5, -1/3, -1/5) and X4 = 1 for Z4 <= 0. Those miss the
# complete-data standard errors that Table A.5 reveals, and the values here match them.
data:
  size: 2000
  variables:
    X1: categorical([0.25, 0.25, 0.25, 0.25])
    psi: { value: "mvnormal([0, 0, 0, 0], exchangeable(4, 0.5))", latent: true }
    shift: { value: "switch(X1, -1/2, 1/4, -1/4, 1/2)", latent: true }
    X2: shift + psi[1]
    X3: shift + psi[2]
    X4: shift + psi[3] > 0
    Z5: { value: "shift + psi[4]", latent: true }
    X5: { value: 1 + (Z5 > -1.5) + (Z5 > 0) + (Z5 > 1.5), type: ordinal, levels: [1, 2, 3, 4] }
    X6: bernoulli(expit(switch(X1, 1/3, 1/5, -1/3, -1/5) + psi[1]/2 - psi[2]/2 - psi[3]/3 + psi[4]/3))

# The paper calls this the probability of being missing, but only as that of response does it
# delete the third that the paper reports.
missingness:
  X1: { observed: expit(log(2) + 0.5 * (on_x2 * X2 + on_self * X1)) }
  X3: { observed: expit(log(2) + on_x2 * X2 + on_self * X3) }
  X4: { observed: expit(log(2) - (on_x2 * X2 + on_self * X4)) }
  X5: { observed: expit(log(2) + 0.75 * (on_x2 * X2 + on_self * X5)) }
  X6: { observed: expit(log(2) - 0.5 * (on_x2 * X2 + on_self * X6)) }

# true-values.R gives the truths. X5 enters as a number. The truth of each se2
# is the complete-data standard error, not its square: so the paper scored them, for Table 1 too.
estimands:
  mean_X1: { of: proportion(X1), truth: { 1: 0.25, 2: 0.25, 3: 0.25, 4: 0.25 } }
  mean_X3: { of: mean(X3), truth: 0 }
  mean_X4: { of: mean(X4), truth: 0.5 }
  mean_X5: { of: mean(X5), truth: 2.5 }
  mean_X6: { of: mean(X6), truth: 0.5 }
  cov:
    of: cov_matrix(X1 + X2 + X3 + X4 + I(1 * X5) + X6)
    truth:
      {
        "X11:X11": 0.1875,
        "X12:X11": -0.0625,
        "X12:X12": 0.1875,
        "X13:X11": -0.0625,
        "X13:X12": -0.0625,
        "X13:X13": 0.1875,
        "X14:X11": -0.0625,
        "X14:X12": -0.0625,
        "X14:X13": -0.0625,
        "X14:X14": 0.1875,
        "X2:X11": -0.125,
        "X2:X12": 0.0625,
        "X2:X13": -0.0625,
        "X2:X14": 0.125,
        "X2:X2": 1.15625,
        "X3:X11": -0.125,
        "X3:X12": 0.0625,
        "X3:X13": -0.0625,
        "X3:X14": 0.125,
        "X3:X2": 0.65625,
        "X3:X3": 1.15625,
        "X4:X11": -0.04787,
        "X4:X12": 0.02468,
        "X4:X13": -0.02468,
        "X4:X14": 0.04787,
        "X4:X2": 0.24489,
        "X4:X3": 0.24489,
        "X4:X4": 0.25,
        "I(1 * X5):X11": -0.08184,
        "I(1 * X5):X12": 0.04107,
        "I(1 * X5):X13": -0.04107,
        "I(1 * X5):X14": 0.08184,
        "I(1 * X5):X2": 0.42828,
        "I(1 * X5):X3": 0.42828,
        "I(1 * X5):X4": 0.1609,
        "I(1 * X5):I(1 * X5)": 0.57711,
        "X6:X11": 0.01909,
        "X6:X12": 0.0115,
        "X6:X13": -0.01909,
        "X6:X14": -0.0115,
        "X6:X2": 0.04917,
        "X6:X3": -0.06447,
        "X6:X4": -0.01686,
        "X6:I(1 * X5)": 0.0197,
        "X6:X6": 0.25,
      }
  coef_X1:
    of: multinomial(X1 ~ X2 + X3 + X4 + I(1 * X5) + X6)
    truth:
      {
        "2:(Intercept)": -0.98146,
        "2:X2": 0.37342,
        "2:X3": 0.3402,
        "2:X4": 0.40516,
        "2:I(1 * X5)": 0.40171,
        "2:X6": -0.14612,
        "3:(Intercept)": -0.02066,
        "3:X2": 0.19333,
        "3:X3": 0.04111,
        "3:X4": 0.07634,
        "3:I(1 * X5)": 0.1837,
        "3:X6": -0.66475,
        "4:(Intercept)": -1.38372,
        "4:X2": 0.53815,
        "4:X3": 0.41264,
        "4:X4": 0.50658,
        "4:I(1 * X5)": 0.56494,
        "4:X6": -0.54725,
      }
  se2_X1:
    of: within_variance(multinomial(X1 ~ X2 + X3 + X4 + I(1 * X5) + X6))
    truth:
      {
        "2:(Intercept)": 0.28766,
        "2:X2": 0.0842,
        "2:X3": 0.08435,
        "2:X4": 0.15435,
        "2:I(1 * X5)": 0.11184,
        "2:X6": 0.13927,
        "3:(Intercept)": 0.27028,
        "3:X2": 0.08056,
        "3:X3": 0.08067,
        "3:X4": 0.15261,
        "3:I(1 * X5)": 0.10764,
        "3:X6": 0.13366,
        "4:(Intercept)": 0.30201,
        "4:X2": 0.08777,
        "4:X3": 0.0877,
        "4:X4": 0.1605,
        "4:I(1 * X5)": 0.11643,
        "4:X6": 0.14435,
      }
  coef_X2:
    of: lm(X2 ~ X1 + X3 + X4 + I(1 * X5) + X6)
    truth:
      {
        intercept: -1.3001,
        X12: 0.23552,
        X13: 0.1232,
        X14: 0.34046,
        X3: 0.34398,
        X4: 0.38526,
        "I(1 * X5)": 0.31288,
        X6: 0.30094,
      }
  se2_X2:
    of: within_variance(lm(X2 ~ X1 + X3 + X4 + I(1 * X5) + X6))
    truth:
      {
        intercept: 0.07608,
        X12: 0.05293,
        X13: 0.05106,
        X14: 0.05482,
        X3: 0.02107,
        X4: 0.04175,
        "I(1 * X5)": 0.02911,
        X6: 0.03663,
      }
  coef_X3:
    of: lm(X3 ~ X1 + X2 + X4 + I(1 * X5) + X6)
    truth:
      {
        intercept: -1.02116,
        X12: 0.21321,
        X13: 0.02595,
        X14: 0.25902,
        X2: 0.34175,
        X4: 0.32325,
        "I(1 * X5)": 0.3595,
        X6: -0.32752,
      }
  se2_X3:
    of: within_variance(lm(X3 ~ X1 + X2 + X4 + I(1 * X5) + X6))
    truth:
      {
        intercept: 0.0779,
        X12: 0.0528,
        X13: 0.05096,
        X14: 0.05486,
        X2: 0.02094,
        X4: 0.04187,
        "I(1 * X5)": 0.02874,
        X6: 0.0364,
      }
  coef_X4:
    of: logistic(X4 ~ X1 + X2 + X3 + I(1 * X5) + X6)
    truth:
      {
        intercept: -1.67442,
        X12: 0.40725,
        X13: 0.07807,
        X14: 0.51076,
        X2: 0.61648,
        X3: 0.52119,
        "I(1 * X5)": 0.65386,
        X6: -0.41846,
      }
  se2_X4:
    of: within_variance(logistic(X4 ~ X1 + X2 + X3 + I(1 * X5) + X6))
    truth:
      {
        intercept: 0.24739,
        X12: 0.15516,
        X13: 0.15372,
        X14: 0.16145,
        X2: 0.06924,
        X3: 0.06895,
        "I(1 * X5)": 0.0903,
        X6: 0.11242,
      }
  coef_X5:
    of: lm(X5 ~ X1 + X2 + X3 + X4 + X6)
    truth:
      {
        intercept: 2.21856,
        X12: 0.14445,
        X13: 0.0654,
        X14: 0.20257,
        X2: 0.1745,
        X3: 0.2018,
        X4: 0.23651,
        X6: 0.12015,
      }
  se2_X5:
    of: within_variance(lm(X5 ~ X1 + X2 + X3 + X4 + X6))
    truth:
      {
        intercept: 0.03519,
        X12: 0.03959,
        X13: 0.03816,
        X14: 0.04108,
        X2: 0.01624,
        X3: 0.01613,
        X4: 0.03139,
        X6: 0.02769,
      }
  coef_X6:
    of: logistic(X6 ~ X1 + X2 + X3 + X4 + I(1 * X5))
    truth:
      {
        intercept: -0.29973,
        X12: -0.14421,
        X13: -0.66486,
        X14: -0.54533,
        X2: 0.47199,
        X3: -0.51704,
        X4: -0.4127,
        "I(1 * X5)": 0.33786,
      }
  se2_X6:
    of: within_variance(logistic(X6 ~ X1 + X2 + X3 + X4 + I(1 * X5)))
    truth:
      {
        intercept: 0.20856,
        X12: 0.13897,
        X13: 0.13342,
        X14: 0.14428,
        X2: 0.05937,
        X3: 0.05975,
        X4: 0.11143,
        "I(1 * X5)": 0.07855,
      }

methods:
  sbgcop: { use: rank-copula, quantiles: observed, m: 40, iterations: 120 }
  jomo: { use: latent-normal, m: 40, iterations: 60 }
  Logistic: { use: chained, imputer: { X3: normal }, m: 40, iterations: 15 }
  PMM:
    use: chained
    imputer: { X1: pmm, X3: pmm, X4: pmm, X5: pmm, X6: pmm }
    m: 40
    iterations: 15
  CART: { use: chained, imputer: cart, m: 40, iterations: 15 }
  GERBIL: { use: gerbil, m: 40, iterations: 60 }

reference: GERBIL
metrics: [bias, rmse, coverage]

tables:
  table-1:
    title: Share of the 168 parameters for which the error exceeds GERBIL's
    published: table-1.csv
    across: [estimand]
    rows: [mechanism]
    columns: [method]
    labels:
      metric: { share_rmse_above_gerbil: { metric: rmse_above_reference, summary: mean } }
    # All but the variance of X2, which is complete.
    where:
      estimand:
        [
          mean_X1,
          mean_X3,
          mean_X4,
          mean_X5,
          mean_X6,
          coef_X1,
          coef_X2,
          coef_X3,
          coef_X4,
          coef_X5,
          coef_X6,
          se2_X1,
          se2_X2,
          se2_X3,
          se2_X4,
          se2_X5,
          se2_X6,
          "cov.X11:X11",
          "cov.X12:X11",
          "cov.X12:X12",
          "cov.X13:X11",
          "cov.X13:X12",
          "cov.X13:X13",
          "cov.X14:X11",
          "cov.X14:X12",
          "cov.X14:X13",
          "cov.X14:X14",
          "cov.X2:X11",
          "cov.X2:X12",
          "cov.X2:X13",
          "cov.X2:X14",
          "cov.X3:X11",
          "cov.X3:X12",
          "cov.X3:X13",
          "cov.X3:X14",
          "cov.X3:X2",
          "cov.X3:X3",
          "cov.X4:X11",
          "cov.X4:X12",
          "cov.X4:X13",
          "cov.X4:X14",
          "cov.X4:X2",
          "cov.X4:X3",
          "cov.X4:X4",
          "cov.I(1 * X5):X11",
          "cov.I(1 * X5):X12",
          "cov.I(1 * X5):X13",
          "cov.I(1 * X5):X14",
          "cov.I(1 * X5):X2",
          "cov.I(1 * X5):X3",
          "cov.I(1 * X5):X4",
          "cov.I(1 * X5):I(1 * X5)",
          "cov.X6:X11",
          "cov.X6:X12",
          "cov.X6:X13",
          "cov.X6:X14",
          "cov.X6:X2",
          "cov.X6:X3",
          "cov.X6:X4",
          "cov.X6:I(1 * X5)",
          "cov.X6:X6",
        ]
  means-and-coefficients:
    title: Coverage for the 66 means and coefficients
    across: [estimand]
    summaries: [min, q25, median, q75, max]
    metrics: [coverage]
    where:
      estimand:
        &intervals [
          mean_X1,
          mean_X3,
          mean_X4,
          mean_X5,
          mean_X6,
          coef_X1,
          coef_X2,
          coef_X3,
          coef_X4,
          coef_X5,
          coef_X6,
        ]
  table-a-1: &appendix
    title: Means, MCAR
    published: table-a-1.csv
    where:
      mechanism: MCAR
      estimand: &means [mean_X1.1, mean_X1.2, mean_X1.3, mean_X1.4]
    rows: [metric, estimand]
    columns: [method]
    labels:
      estimand:
        {
          mean_X11: mean_X1.1,
          mean_X12: mean_X1.2,
          mean_X13: mean_X1.3,
          mean_X14: mean_X1.4,
          cov_X11_X11: "cov.X11:X11",
          cov_X12_X11: "cov.X12:X11",
          cov_X12_X12: "cov.X12:X12",
          cov_X13_X11: "cov.X13:X11",
          cov_X13_X12: "cov.X13:X12",
          cov_X13_X13: "cov.X13:X13",
          cov_X14_X11: "cov.X14:X11",
          cov_X14_X12: "cov.X14:X12",
          cov_X14_X13: "cov.X14:X13",
          cov_X14_X14: "cov.X14:X14",
          cov_X2_X11: "cov.X2:X11",
          cov_X2_X12: "cov.X2:X12",
          cov_X2_X13: "cov.X2:X13",
          cov_X2_X14: "cov.X2:X14",
          cov_X3_X11: "cov.X3:X11",
          cov_X3_X12: "cov.X3:X12",
          cov_X3_X13: "cov.X3:X13",
          cov_X3_X14: "cov.X3:X14",
          cov_X3_X2: "cov.X3:X2",
          cov_X3_X3: "cov.X3:X3",
          cov_X4_X11: "cov.X4:X11",
          cov_X4_X12: "cov.X4:X12",
          cov_X4_X13: "cov.X4:X13",
          cov_X4_X14: "cov.X4:X14",
          cov_X4_X2: "cov.X4:X2",
          cov_X4_X3: "cov.X4:X3",
          cov_X4_X4: "cov.X4:X4",
          cov_X5_X11: "cov.I(1 * X5):X11",
          cov_X5_X12: "cov.I(1 * X5):X12",
          cov_X5_X13: "cov.I(1 * X5):X13",
          cov_X5_X14: "cov.I(1 * X5):X14",
          cov_X5_X2: "cov.I(1 * X5):X2",
          cov_X5_X3: "cov.I(1 * X5):X3",
          cov_X5_X4: "cov.I(1 * X5):X4",
          cov_X5_X5: "cov.I(1 * X5):I(1 * X5)",
          cov_X6_X11: "cov.X6:X11",
          cov_X6_X12: "cov.X6:X12",
          cov_X6_X13: "cov.X6:X13",
          cov_X6_X14: "cov.X6:X14",
          cov_X6_X2: "cov.X6:X2",
          cov_X6_X3: "cov.X6:X3",
          cov_X6_X4: "cov.X6:X4",
          cov_X6_X5: "cov.X6:I(1 * X5)",
          cov_X6_X6: "cov.X6:X6",
          coef_X12_on_int: "coef_X1.2:(Intercept)",
          coef_X12_on_X2: "coef_X1.2:X2",
          coef_X12_on_X3: "coef_X1.2:X3",
          coef_X12_on_X4: "coef_X1.2:X4",
          coef_X12_on_X5: "coef_X1.2:I(1 * X5)",
          coef_X12_on_X6: "coef_X1.2:X6",
          coef_X13_on_int: "coef_X1.3:(Intercept)",
          coef_X13_on_X2: "coef_X1.3:X2",
          coef_X13_on_X3: "coef_X1.3:X3",
          coef_X13_on_X4: "coef_X1.3:X4",
          coef_X13_on_X5: "coef_X1.3:I(1 * X5)",
          coef_X13_on_X6: "coef_X1.3:X6",
          coef_X14_on_int: "coef_X1.4:(Intercept)",
          coef_X14_on_X2: "coef_X1.4:X2",
          coef_X14_on_X3: "coef_X1.4:X3",
          coef_X14_on_X4: "coef_X1.4:X4",
          coef_X14_on_X5: "coef_X1.4:I(1 * X5)",
          coef_X14_on_X6: "coef_X1.4:X6",
          se2_X12_on_int: "se2_X1.2:(Intercept)",
          se2_X12_on_X2: "se2_X1.2:X2",
          se2_X12_on_X3: "se2_X1.2:X3",
          se2_X12_on_X4: "se2_X1.2:X4",
          se2_X12_on_X5: "se2_X1.2:I(1 * X5)",
          se2_X12_on_X6: "se2_X1.2:X6",
          se2_X13_on_int: "se2_X1.3:(Intercept)",
          se2_X13_on_X2: "se2_X1.3:X2",
          se2_X13_on_X3: "se2_X1.3:X3",
          se2_X13_on_X4: "se2_X1.3:X4",
          se2_X13_on_X5: "se2_X1.3:I(1 * X5)",
          se2_X13_on_X6: "se2_X1.3:X6",
          se2_X14_on_int: "se2_X1.4:(Intercept)",
          se2_X14_on_X2: "se2_X1.4:X2",
          se2_X14_on_X3: "se2_X1.4:X3",
          se2_X14_on_X4: "se2_X1.4:X4",
          se2_X14_on_X5: "se2_X1.4:I(1 * X5)",
          se2_X14_on_X6: "se2_X1.4:X6",
          coef_X2_on_int: coef_X2.intercept,
          coef_X2_on_X12: coef_X2.X12,
          coef_X2_on_X13: coef_X2.X13,
          coef_X2_on_X14: coef_X2.X14,
          coef_X2_on_X3: coef_X2.X3,
          coef_X2_on_X4: coef_X2.X4,
          coef_X2_on_X5: "coef_X2.I(1 * X5)",
          coef_X2_on_X6: coef_X2.X6,
          se2_X2_on_int: se2_X2.intercept,
          se2_X2_on_X12: se2_X2.X12,
          se2_X2_on_X13: se2_X2.X13,
          se2_X2_on_X14: se2_X2.X14,
          se2_X2_on_X3: se2_X2.X3,
          se2_X2_on_X4: se2_X2.X4,
          se2_X2_on_X5: "se2_X2.I(1 * X5)",
          se2_X2_on_X6: se2_X2.X6,
          coef_X3_on_int: coef_X3.intercept,
          coef_X3_on_X12: coef_X3.X12,
          coef_X3_on_X13: coef_X3.X13,
          coef_X3_on_X14: coef_X3.X14,
          coef_X3_on_X2: coef_X3.X2,
          coef_X3_on_X4: coef_X3.X4,
          coef_X3_on_X5: "coef_X3.I(1 * X5)",
          coef_X3_on_X6: coef_X3.X6,
          se2_X3_on_int: se2_X3.intercept,
          se2_X3_on_X12: se2_X3.X12,
          se2_X3_on_X13: se2_X3.X13,
          se2_X3_on_X14: se2_X3.X14,
          se2_X3_on_X2: se2_X3.X2,
          se2_X3_on_X4: se2_X3.X4,
          se2_X3_on_X5: "se2_X3.I(1 * X5)",
          se2_X3_on_X6: se2_X3.X6,
          coef_X4_on_int: coef_X4.intercept,
          coef_X4_on_X12: coef_X4.X12,
          coef_X4_on_X13: coef_X4.X13,
          coef_X4_on_X14: coef_X4.X14,
          coef_X4_on_X2: coef_X4.X2,
          coef_X4_on_X3: coef_X4.X3,
          coef_X4_on_X5: "coef_X4.I(1 * X5)",
          coef_X4_on_X6: coef_X4.X6,
          se2_X4_on_int: se2_X4.intercept,
          se2_X4_on_X12: se2_X4.X12,
          se2_X4_on_X13: se2_X4.X13,
          se2_X4_on_X14: se2_X4.X14,
          se2_X4_on_X2: se2_X4.X2,
          se2_X4_on_X3: se2_X4.X3,
          se2_X4_on_X5: "se2_X4.I(1 * X5)",
          se2_X4_on_X6: se2_X4.X6,
          coef_X5_on_int: coef_X5.intercept,
          coef_X5_on_X12: coef_X5.X12,
          coef_X5_on_X13: coef_X5.X13,
          coef_X5_on_X14: coef_X5.X14,
          coef_X5_on_X2: coef_X5.X2,
          coef_X5_on_X3: coef_X5.X3,
          coef_X5_on_X4: coef_X5.X4,
          coef_X5_on_X6: coef_X5.X6,
          se2_X5_on_int: se2_X5.intercept,
          se2_X5_on_X12: se2_X5.X12,
          se2_X5_on_X13: se2_X5.X13,
          se2_X5_on_X14: se2_X5.X14,
          se2_X5_on_X2: se2_X5.X2,
          se2_X5_on_X3: se2_X5.X3,
          se2_X5_on_X4: se2_X5.X4,
          se2_X5_on_X6: se2_X5.X6,
          coef_X6_on_int: coef_X6.intercept,
          coef_X6_on_X12: coef_X6.X12,
          coef_X6_on_X13: coef_X6.X13,
          coef_X6_on_X14: coef_X6.X14,
          coef_X6_on_X2: coef_X6.X2,
          coef_X6_on_X3: coef_X6.X3,
          coef_X6_on_X4: coef_X6.X4,
          coef_X6_on_X5: "coef_X6.I(1 * X5)",
          se2_X6_on_int: se2_X6.intercept,
          se2_X6_on_X12: se2_X6.X12,
          se2_X6_on_X13: se2_X6.X13,
          se2_X6_on_X14: se2_X6.X14,
          se2_X6_on_X2: se2_X6.X2,
          se2_X6_on_X3: se2_X6.X3,
          se2_X6_on_X4: se2_X6.X4,
          se2_X6_on_X5: "se2_X6.I(1 * X5)",
        }
  table-a-2:
    <<: *appendix
    title: Coverage for coefficients, MCAR
    published: table-a-2.csv
    where:
      mechanism: MCAR
      estimand:
        &coefficients [
          "coef_X1.2:(Intercept)",
          "coef_X1.2:X2",
          "coef_X1.2:X3",
          "coef_X1.2:X4",
          "coef_X1.2:I(1 * X5)",
          "coef_X1.2:X6",
          "coef_X1.3:(Intercept)",
          "coef_X1.3:X2",
          "coef_X1.3:X3",
          "coef_X1.3:X4",
          "coef_X1.3:I(1 * X5)",
          "coef_X1.3:X6",
          "coef_X1.4:(Intercept)",
          "coef_X1.4:X2",
          "coef_X1.4:X3",
          "coef_X1.4:X4",
          "coef_X1.4:I(1 * X5)",
          "coef_X1.4:X6",
          coef_X2.intercept,
          coef_X2.X12,
          coef_X2.X13,
          coef_X2.X14,
          coef_X2.X3,
          coef_X2.X4,
          "coef_X2.I(1 * X5)",
          coef_X2.X6,
          coef_X3.intercept,
          coef_X3.X12,
          coef_X3.X13,
          coef_X3.X14,
          coef_X3.X2,
          coef_X3.X4,
          "coef_X3.I(1 * X5)",
          coef_X3.X6,
          coef_X4.intercept,
          coef_X4.X12,
          coef_X4.X13,
          coef_X4.X14,
          coef_X4.X2,
          coef_X4.X3,
          "coef_X4.I(1 * X5)",
          coef_X4.X6,
          coef_X5.intercept,
          coef_X5.X12,
          coef_X5.X13,
          coef_X5.X14,
          coef_X5.X2,
          coef_X5.X3,
          coef_X5.X4,
          coef_X5.X6,
          coef_X6.intercept,
          coef_X6.X12,
          coef_X6.X13,
          coef_X6.X14,
          coef_X6.X2,
          coef_X6.X3,
          coef_X6.X4,
          "coef_X6.I(1 * X5)",
        ]
  table-a-3:
    <<: *appendix
    title: Error of coefficients, MCAR
    published: table-a-3.csv
    where: { mechanism: MCAR, estimand: *coefficients }
    notes:
      - where:
          {
            method: [jomo, Logistic, PMM, GERBIL],
            estimand: [coef_X13_on_X4, coef_X4_on_X13, coef_X14_on_X4, coef_X4_on_X14],
          }
        note: >-
          These measure the association of X1 and X4, which happens to vary little among our 30
          samples, and the methods share the samples. A separate run on other samples gave 0.203 and
          0.206 for PMM's two cells (100 replications) and 0.222 and 0.226 for jomo's (60), all
          consistent with the printed values.
  table-a-4:
    <<: *appendix
    title: Error of covariances, MCAR
    published: table-a-4.csv
    where:
      mechanism: MCAR
      estimand:
        &covariances [
          "cov.X11:X11",
          "cov.X12:X11",
          "cov.X12:X12",
          "cov.X13:X11",
          "cov.X13:X12",
          "cov.X13:X13",
          "cov.X14:X11",
          "cov.X14:X12",
          "cov.X14:X13",
          "cov.X14:X14",
          "cov.X2:X11",
          "cov.X2:X12",
          "cov.X2:X13",
          "cov.X2:X14",
          "cov.X3:X11",
          "cov.X3:X12",
          "cov.X3:X13",
          "cov.X3:X14",
          "cov.X3:X2",
          "cov.X3:X3",
          "cov.X4:X11",
          "cov.X4:X12",
          "cov.X4:X13",
          "cov.X4:X14",
          "cov.X4:X2",
          "cov.X4:X3",
          "cov.X4:X4",
          "cov.I(1 * X5):X11",
          "cov.I(1 * X5):X12",
          "cov.I(1 * X5):X13",
          "cov.I(1 * X5):X14",
          "cov.I(1 * X5):X2",
          "cov.I(1 * X5):X3",
          "cov.I(1 * X5):X4",
          "cov.I(1 * X5):I(1 * X5)",
          "cov.X6:X11",
          "cov.X6:X12",
          "cov.X6:X13",
          "cov.X6:X14",
          "cov.X6:X2",
          "cov.X6:X3",
          "cov.X6:X4",
          "cov.X6:I(1 * X5)",
          "cov.X6:X6",
        ]
    notes:
      - where: { method: jomo, estimand: cov_X4_X14 }
        note: >-
          Likely chance, as in Table A.3: a separate run of 60 other samples gave 0.0074.
      - where: { method: jomo, estimand: cov_X5_X14 }
        note: &unsettled >-
          The printed jomo has larger errors than ours in associations with the ordinal X5, probably
          because the package's chain has not settled after the paper's 60 sweeps. On six samples
          under MCAR, R's jomo understated the covariance of X3 and X5 by 0.064 after 60 sweeps and
          by 0.026 after 360. Our sampler of the same model understates it by 0.02 after 60.
  table-a-5:
    <<: *appendix
    title: Squared standard errors against unsquared truths, MCAR
    published: table-a-5.csv
    where:
      mechanism: MCAR
      estimand:
        &squared-errors [
          "se2_X1.2:(Intercept)",
          "se2_X1.2:X2",
          "se2_X1.2:X3",
          "se2_X1.2:X4",
          "se2_X1.2:I(1 * X5)",
          "se2_X1.2:X6",
          "se2_X1.3:(Intercept)",
          "se2_X1.3:X2",
          "se2_X1.3:X3",
          "se2_X1.3:X4",
          "se2_X1.3:I(1 * X5)",
          "se2_X1.3:X6",
          "se2_X1.4:(Intercept)",
          "se2_X1.4:X2",
          "se2_X1.4:X3",
          "se2_X1.4:X4",
          "se2_X1.4:I(1 * X5)",
          "se2_X1.4:X6",
          se2_X2.intercept,
          se2_X2.X12,
          se2_X2.X13,
          se2_X2.X14,
          se2_X2.X3,
          se2_X2.X4,
          "se2_X2.I(1 * X5)",
          se2_X2.X6,
          se2_X3.intercept,
          se2_X3.X12,
          se2_X3.X13,
          se2_X3.X14,
          se2_X3.X2,
          se2_X3.X4,
          "se2_X3.I(1 * X5)",
          se2_X3.X6,
          se2_X4.intercept,
          se2_X4.X12,
          se2_X4.X13,
          se2_X4.X14,
          se2_X4.X2,
          se2_X4.X3,
          "se2_X4.I(1 * X5)",
          se2_X4.X6,
          se2_X5.intercept,
          se2_X5.X12,
          se2_X5.X13,
          se2_X5.X14,
          se2_X5.X2,
          se2_X5.X3,
          se2_X5.X4,
          se2_X5.X6,
          se2_X6.intercept,
          se2_X6.X12,
          se2_X6.X13,
          se2_X6.X14,
          se2_X6.X2,
          se2_X6.X3,
          se2_X6.X4,
          "se2_X6.I(1 * X5)",
        ]
  table-a-6:
    <<: *appendix
    title: Means, MAR
    published: table-a-6.csv
    where: { mechanism: MAR, estimand: *means }
  table-a-7:
    <<: *appendix
    title: Coverage for coefficients, MAR
    published: table-a-7.csv
    where: { mechanism: MAR, estimand: *coefficients }
    notes:
      - where:
          {
            method: [Logistic, PMM, CART],
            estimand: [coef_X6_on_X5, coef_X13_on_X3, coef_X3_on_X13],
          }
        note: >-
          Likely chance: the methods share 30 samples, and a few of them decide a coverage. A
          separate run of PMM on 100 other samples covered 0.94 in its cell, and was consistent in
          all 264 of its cells under MCAR and MAR. Logistic and CART were not rerun.
  table-a-8:
    <<: *appendix
    title: Error of coefficients, MAR
    published: table-a-8.csv
    where: { mechanism: MAR, estimand: *coefficients }
  table-a-9:
    <<: *appendix
    title: Error of covariances, MAR
    published: table-a-9.csv
    where: { mechanism: MAR, estimand: *covariances }
    notes:
      - where: { method: jomo, estimand: cov_X5_X14 }
        note: *unsettled
  table-a-10:
    <<: *appendix
    title: Squared standard errors against unsquared truths, MAR
    published: table-a-10.csv
    where: { mechanism: MAR, estimand: *squared-errors }
  table-a-11:
    <<: *appendix
    title: Means, NMAR
    published: table-a-11.csv
    where: { mechanism: NMAR, estimand: *means }
  table-a-12:
    <<: *appendix
    title: Coverage for coefficients, NMAR
    published: table-a-12.csv
    where: { mechanism: NMAR, estimand: *coefficients }
    notes:
      - where: { method: jomo, estimand: coef_X3_on_int }
        note: *unsettled
      - where: { method: jomo, estimand: coef_X5_on_X4 }
        note: >-
          Partly chance: a separate run of 60 other samples covered 0.82. That is still below the
          printed value, and this too is an association with X5, where our sampler and the package
          differ after 60 sweeps.
  table-a-13:
    <<: *appendix
    title: Error of coefficients, NMAR
    published: table-a-13.csv
    where: { mechanism: NMAR, estimand: *coefficients }
    notes:
      - where: { method: jomo, estimand: coef_X3_on_int }
        note: *unsettled
  table-a-14:
    <<: *appendix
    title: Error of covariances, NMAR
    published: table-a-14.csv
    where: { mechanism: NMAR, estimand: *covariances }
    notes:
      - where: { method: jomo, estimand: cov_X5_X3 }
        note: *unsettled
  table-a-15:
    <<: *appendix
    title: Squared standard errors against unsquared truths, NMAR
    published: table-a-15.csv
    where: { mechanism: NMAR, estimand: *squared-errors }

figures:
  figure-1:
    title: Coverage for the 66 means and coefficients
    chart: spread
    metric: coverage
    by: mechanism
    where: { mechanism: [MCAR, MAR], estimand: *intervals }
