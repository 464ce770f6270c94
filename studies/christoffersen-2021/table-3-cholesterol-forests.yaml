# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Christoffersen, Clements, Humphreys and Kjellström (2021), Table 3: cholesterol, by missForest"
description: >-
  Each cell of a public data set is deleted with probability 0.3. It needs cholesterol.csv in
  --data-dir; docs/gaussian-copula.md says how to make it.
seed: 2021
replications: 30 # the paper has 100

data:
  file: cholesterol.csv
  # The paper counts the columns of each type without naming them.
  types:
    HI_CHOL: binary
    RIAGENDR: binary
    agecat: ordinal
    race: nominal

missingness:
  HI_CHOL: &lost { missing: 0.3 }
  RIAGENDR: *lost
  agecat: *lost
  race: *lost

estimands:
  error_binary: imputation_error(HI_CHOL, RIAGENDR, loss = "misclassified")
  error_ordinal: imputation_error(agecat, loss = "misclassified")
  error_multinomial: imputation_error(race, loss = "misclassified")

# The paper gives no settings, so these are the defaults of R's missForest.
methods:
  missForest:
    use: iterated-forests
    ordinal: nominal
    classes: balanced

tables:
  table-3:
    published: table-3.csv
    where: { dataset: cholesterol, method: missForest }
    rows: [method]
    columns: [estimand]
    metrics: [mean]
    labels:
      metric:
        class_error: { metric: mean, estimand: error_$estimand }
        imputation_rmse: { metric: mean, estimand: error_$estimand }
