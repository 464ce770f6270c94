# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Christoffersen, Clements, Humphreys and Kjellström (2021), Table 3: rent"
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

# The paper's model has fixed margins and no prior. The default prior of one row stays, since the
# likelihood barely identifies a nominal column's covariances. The paper does not say which ranks FAMD
# tried; up to five is the default of R's missMDA.
methods:
  RQMC:
    use: gaussian-copula
    point: mode
    margins: observed
    ties: midrank
    ridge: 1
  imputeFAMD:
    use: principal-components
    ordinal: nominal
    max_components: 5

tables:
  table-3:
    published: table-3.csv
    where: { dataset: rent, method: [RQMC, imputeFAMD] }
    rows: [method]
    columns: [estimand]
    metrics: [mean]
    labels:
      metric:
        class_error: { metric: mean, estimand: error_$estimand }
        imputation_rmse: { metric: mean, estimand: error_$estimand }
    notes:
      - where: { method: imputeFAMD }
        note: >-
          Ours has less error, and the copula's cells are consistent on the same deletions. The
          printed 0.959 is what a blind guess among the 25 areas would give. The paper does not say
          how it chose the number of components, which we take by cross-validation among up to five.
          We have not tried other choices.
