# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Christoffersen, Clements, Humphreys and Kjellström (2021), Table 3: rent, by missForest"
description: >-
  Each cell of a public data set is deleted with probability 0.3. It needs rent-with-area.csv in
  --data-dir; docs/gaussian-copula.md says how to make it.
seed: 2021
replications: 30 # the paper has 100

data:
  file: rent-with-area.csv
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
    area: nominal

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
  area: *lost

estimands:
  error_binary: imputation_error(good, best, warm, central, tiles, bathextra, kitchen, loss = "misclassified")
  error_ordinal: imputation_error(rooms, loss = "misclassified")
  error_continuous: imputation_error(rent, size, year)
  error_multinomial: imputation_error(area, loss = "misclassified")

# The paper gives no settings, so these are the defaults of R's missForest.
methods:
  missForest:
    use: iterated-forests
    ordinal: nominal
    classes: balanced

tables:
  table-3:
    published: table-3.csv
    where: { dataset: rent, method: missForest }
    rows: [method]
    columns: [estimand]
    metrics: [mean]
    labels:
      metric:
        class_error: { metric: mean, estimand: error_$estimand }
        imputation_rmse: { metric: mean, estimand: error_$estimand }
    notes:
      - where: { method: missForest, estimand: binary }
        note: >-
          Ours has less error, as for the colon data, where R's missForest 1.6.1 is also below the
          printed errors. We did not run that package on these data.
