# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Dagdoug, Goga and Haziza (2020), Tables 4 and 5: Poisson sampling"
description: >-
  Totals of two outcomes under four response mechanisms, with inclusion probabilities proportional
  to x5. The learners are unweighted and have x5 among their predictors.
seed: 2020
replications: 1000

# The paper's exp{1 + a}^-1 is read as expit(a), which gives its response rate of one half.
# NR3 and NR4 leave the range from 0 to 1 in rare rows, and are cut off there.
factors:
  mechanism:
    NR1:
      p: 0.1 + 0.79 * expit(0.5 * (0.75 + index))
    NR2:
      p: 0.5
    NR3:
      p: pmin(pmax(0.55 * expit(0.4 * (6.5 + index)) + 0.02 - 0.01 * x2^3, 0), 1)
    NR4:
      p: pmax(0.5 * expit(0.4 * (6.5 + index)) + 0.13 - 0.1 * (sin(x1) + cos(x2)), 0)

data:
  size: 10000
  variables:
    x1: normal(0, 1)
    x2: (uniform()^(1 / 3) - 0.75) / sqrt(3 / 80) # a cube root of a uniform is Beta(3, 1)
    x3: (gamma(3) - 3) / sqrt(3)
    # Learners take these as numbers: with x5 as a category, the printed LR rows are not reproduced.
    x4: { value: bernoulli(0.7), type: continuous }
    x5: { value: "categorical(0.4, 0.3, 0.3)", type: continuous }
    group: { value: 1.5 * (x5 == 1) - 2 * (x5 == 2), latent: true }
    index: { value: 2 * x1 + 2 * x2 + 2 * x3 - x4 - x3 * x4 + group, latent: true }
    y4: 2 + 2 * x1 + x2 + 3 * x3 * x4 + group + normal(0, 1)
    y7: 2 + (2 * x1 + x2 + 3 * x3 * x4 + group)^2 + normal(0, 1)

population: redrawn
sample:
  probability: 1000 * x5 / sum(x5)

missingness:
  y4: { observed: p }
  y7: { observed: p }

estimands:
  Y4: total(y4)
  Y7: total(y7)

methods:
  Full: { use: full-data }
  LR:
    <<: &imputed
      use: learner-imputation
      predictors: x1 + x2 + x3 + x4 + x5
      noise: none
      weighted: false
      variance: none
    learner: linear
  MWC50: { <<: *imputed, learner: score-classes, class_size: 50 }
  MWC100: { <<: *imputed, learner: score-classes, class_size: 100 }
  MWC250: { <<: *imputed, learner: score-classes, class_size: 250 }
  MWC500: { <<: *imputed, learner: score-classes, class_size: 500 }
  HDWC50: { <<: *imputed, learner: score-classes, class_size: 50, noise: donor }
  HDWC100: { <<: *imputed, learner: score-classes, class_size: 100, noise: donor }
  HDWC250: { <<: *imputed, learner: score-classes, class_size: 250, noise: donor }
  NN: { <<: *imputed, learner: nearest-neighbour, donors: 1, standardise: false }
  5NN: { <<: *imputed, learner: nearest-neighbour, donors: 5, standardise: false }
  AMS5: { <<: *imputed, learner: regression-splines, knots: 5 }
  AMS10: { <<: *imputed, learner: regression-splines, knots: 10 }
  CART: { <<: *imputed, learner: cart, min_split: 20, min_leaf: 7, complexity: 0.01 }
  RF1: { <<: *imputed, learner: forest, trees: 1000, tries: 1, min_node: 1, replications: 30 }
  RF2: { <<: *imputed, learner: forest, trees: 1000, min_node: 5, replications: 30 }
  RF3: { <<: *imputed, learner: forest, trees: 1000, min_node: 10, replications: 30 }
  # The paper's J is read as depth. Boosting starts from xgboost's 0.5, which gives XGB3 its bias.
  XGB1:
    <<: *imputed
    learner: boosting
    start: 0.5
    trees: 50
    depth: 3
    learning_rate: 0.1
    replications: 500
  XGB2:
    <<: *imputed
    learner: boosting
    start: 0.5
    trees: 100
    depth: 6
    learning_rate: 0.05
    replications: 100
  XGB3:
    <<: *imputed
    learner: boosting
    start: 0.5
    trees: 250
    depth: 10
    learning_rate: 0.01
    replications: 40
  BART: { <<: *imputed, learner: bart, replications: 30 }
  CUBIST1: { <<: *imputed, learner: cubist, committees: 1, unbiased: false, replications: 40 }
  CUBIST2: { <<: *imputed, learner: cubist, committees: 5, unbiased: false, replications: 40 }
  CUBIST3: { <<: *imputed, learner: cubist, committees: 5, unbiased: true, replications: 40 }
  SVR1: { <<: *imputed, learner: support-vector, kernel: gaussian, nu: 0.5, replications: 50 }
  SVR2: { <<: *imputed, learner: support-vector, kernel: polynomial, replications: 50 }
  SVR3: { <<: *imputed, learner: support-vector, kernel: gaussian, replications: 50 }
  SVR4: { <<: *imputed, learner: support-vector, kernel: linear, replications: 50 }

reference: Full
metrics: [relative_bias, relative_mse]

tables:
  table-4:
    title: "Table 4: absolute relative bias"
    published: table-4.csv
    where: { design: poisson, outcome: continuous }
    across: [mechanism, estimand]
    rows: [method]
    columns: [summary]
    labels: { metric: { abs_rel_bias: absolute_relative_bias } }
    notes:
      - where: { method: CUBIST1, summary: max }
        note: >-
          Our largest bias is for the skewed Y7 under NR1. Y7 is underestimated by 9% or more under
          every mechanism, as rules fitted for absolute error will do. The other five summaries of
          this method are consistent, and so is the largest bias with five committees. Our Cubist
          follows the published description and does not give the same rules as R's; we found no
          narrower cause.
      - where: { method: XGB1 }
        note: >-
          The printed XGB1 looks like a closer fit than its stated 50 trees of depth 3 at rate 0.1
          give. In a separate run (Poisson sampling, NR1 and NR3, 20 samples, against the full
          sample), the largest bias was 11.7% as stated, where Table 4 prints 5.2%; it was 5.4%
          with 250 trees and 5.9% at rate 0.3. The same code gave 8.8% for XGB2, which is printed
          as 8.6%. We keep the stated settings.
  table-5:
    title: "Table 5: mean squared error relative to the full sample's"
    published: table-5.csv
    where: { design: poisson, outcome: continuous }
    across: [mechanism, estimand]
    rows: [method]
    columns: [summary]
    labels: { metric: { rel_mse: relative_mse } }
    notes:
      - where: { method: AMS10 }
        note: >-
          The printed AMS10 has the bias of AMS5 but in some scenarios a far larger mean squared
          error, which points to a few wild extrapolations; our two stay close. We continue a
          spline along its tangent beyond the respondents' range, and the paper does not say what
          it does. In a separate run (Y4, NR1, 1,000 simple random samples), continuing the cubic
          raised the imputation error of AMS10 by 11% and of AMS5 by 2%, and one sample gave 5% of
          the former's total. That is the direction of the gap, but does not establish its size.
      - where: { method: XGB1 }
        note: >-
          The printed XGB1 looks like a closer fit than its stated 50 trees of depth 3 at rate 0.1
          give. In a separate run (Poisson sampling, NR1 and NR3, 20 samples, against the full
          sample), the largest bias was 11.7% as stated, where Table 4 prints 5.2%; it was 5.4%
          with 250 trees and 5.9% at rate 0.3. The same code gave 8.8% for XGB2, which is printed
          as 8.6%. We keep the stated settings.
