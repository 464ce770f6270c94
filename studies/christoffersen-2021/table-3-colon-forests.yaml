# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Christoffersen, Clements, Humphreys and Kjellström (2021), Table 3: colon, by missForest"
description: >-
  Each cell of a public data set is deleted with probability 0.3. It needs colon.csv in
  --data-dir; docs/gaussian-copula.md says how to make it.
seed: 2021
replications: 30 # the paper has 100

data:
  file: colon.csv
  # The paper counts the columns of each type without naming them.
  types:
    sex: binary
    obstruct: binary
    perfor: binary
    adhere: binary
    surg: binary
    differ: ordinal
    extent: ordinal
    age: continuous
    nodes: continuous
    rx: nominal

missingness:
  sex: &lost { missing: 0.3 }
  obstruct: *lost
  perfor: *lost
  adhere: *lost
  surg: *lost
  differ: *lost
  extent: *lost
  age: *lost
  nodes: *lost
  rx: *lost

estimands:
  error_binary: imputation_error(sex, obstruct, perfor, adhere, surg, loss = "misclassified")
  error_ordinal: imputation_error(differ, extent, loss = "misclassified")
  error_continuous: imputation_error(age, nodes)
  error_multinomial: imputation_error(rx, loss = "misclassified")

# The paper gives no settings, so these are the defaults of R's missForest.
methods:
  missForest:
    use: iterated-forests
    ordinal: nominal
    classes: balanced

tables:
  table-3:
    published: table-3.csv
    where: { dataset: colon, method: missForest }
    rows: [method]
    columns: [estimand]
    metrics: [mean]
    labels:
      metric:
        class_error: { metric: mean, estimand: error_$estimand }
        imputation_rmse: { metric: mean, estimand: error_$estimand }
    notes:
      - where: { method: missForest, estimand: [binary, ordinal] }
        note: >-
          R's missForest 1.6.1, with randomForest and its defaults, is also below the printed errors
          on these columns: 0.246 for the binary ones and 0.341 for the ordinal (12 deletions,
          standard errors 0.003 and 0.008). The paper gives no settings, so it may have used others,
          or a version with other defaults.
