# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Christoffersen, Clements, Humphreys and Kjellström (2021), Table 2: tips"
description: >-
  Each cell of a public data set is deleted with probability 0.3. It needs tips.csv in
  --data-dir; docs/gaussian-copula.md says how to make it.
seed: 2021
replications: 100

data:
  file: tips.csv
  # The paper counts the columns of each type without naming them.
  types:
    sex: binary
    smoker: binary
    time: binary
    # Friday, Saturday, Sunday, Thursday: the printed errors fit R's alphabetical order of the days.
    day: { type: ordinal, levels: [2, 3, 4, 1] }
    size: ordinal
    total_bill: continuous
    tip: continuous

missingness:
  sex: &lost { missing: 0.3 }
  smoker: *lost
  time: *lost
  day: *lost
  size: *lost
  total_bill: *lost
  tip: *lost

estimands:
  error_binary: imputation_error(sex, smoker, time, loss = "misclassified")
  error_ordinal: imputation_error(day, size, loss = "misclassified")
  error_continuous: imputation_error(total_bill, tip)
  smae_binary: imputation_error(sex, smoker, time, loss = "scaled_mae")
  smae_ordinal: imputation_error(day, size, loss = "scaled_mae")
  smae_continuous: imputation_error(total_bill, tip, loss = "scaled_mae")

# The paper's model: fixed margins, no prior. EM seeks the maximum that its SVRG does, in fewer passes.
methods:
  RQMC: &rqmc
    use: gaussian-copula
    point: mode
    margins: observed
    ties: midrank
    ridge: 0
  Median: { <<: *rqmc, point: median, estimands: [error_ordinal, smae_ordinal] }
  AEM: { use: approximate-copula, ties: midrank, ridge: 0 }

tables:
  table-2:
    published: table-2.csv
    where: { dataset: tips }
    rows: [method]
    columns: [estimand]
    metrics: [mean]
    labels:
      metric:
        class_error: { metric: mean, estimand: error_$estimand }
        imputation_rmse: { metric: mean, estimand: error_$estimand }
        smae: { metric: mean, estimand: smae_$estimand }
