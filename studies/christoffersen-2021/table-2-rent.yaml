# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Christoffersen, Clements, Humphreys and Kjellström (2021), Table 2: rent"
description: >-
  Each cell of a public data set is deleted with probability 0.3. It needs rent.csv in
  --data-dir; docs/gaussian-copula.md says how to make it.
seed: 2021
replications: 100

data:
  file: rent.csv
  # The paper counts the columns of each type without naming them.
  types:
    good: binary
    best: binary
    warm: binary
    central: binary
    tiles: binary
    bathextra: binary
    kitchen: binary
    rooms: ordinal
    rent: continuous
    size: continuous
    year: continuous

missingness:
  good: &lost { missing: 0.3 }
  best: *lost
  warm: *lost
  central: *lost
  tiles: *lost
  bathextra: *lost
  kitchen: *lost
  rooms: *lost
  rent: *lost
  size: *lost
  year: *lost

estimands:
  error_binary: imputation_error(good, best, warm, central, tiles, bathextra, kitchen, loss = "misclassified")
  error_ordinal: imputation_error(rooms, loss = "misclassified")
  error_continuous: imputation_error(rent, size, year)
  smae_binary: imputation_error(good, best, warm, central, tiles, bathextra, kitchen, loss = "scaled_mae")
  smae_ordinal: imputation_error(rooms, loss = "scaled_mae")
  smae_continuous: imputation_error(rent, size, year, loss = "scaled_mae")

# The paper's model: fixed margins, no prior. EM seeks the maximum that its SVRG does, in fewer passes.
methods:
  RQMC: &rqmc
    use: gaussian-copula
    point: mode
    margins: observed
    ties: midrank
    ridge: 0
    replications: 30
  Median: { <<: *rqmc, point: median, estimands: [error_ordinal, smae_ordinal] }
  AEM: { use: approximate-copula, ties: midrank, ridge: 0, replications: 30 }

tables:
  table-2:
    published: table-2.csv
    where: { dataset: rent }
    rows: [method]
    columns: [estimand]
    metrics: [mean]
    labels:
      metric:
        class_error: { metric: mean, estimand: error_$estimand }
        imputation_rmse: { metric: mean, estimand: error_$estimand }
        smae: { metric: mean, estimand: smae_$estimand }
