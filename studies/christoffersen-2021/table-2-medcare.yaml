# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Christoffersen, Clements, Humphreys and Kjellström (2021), Table 2: medcare"
description: >-
  Each cell of a public data set is deleted with probability 0.3. It needs medcare.csv in
  --data-dir; docs/gaussian-copula.md says how to make it.
seed: 2021
replications: 100

data:
  file: medcare.csv
  # The paper counts the columns of each type without naming them.
  types:
    male: binary
    married: binary
    hosp: ordinal
    health: ordinal
    numchron: ordinal
    school: ordinal
    ofp: continuous
    age: continuous

missingness:
  male: &lost { missing: 0.3 }
  married: *lost
  hosp: *lost
  health: *lost
  numchron: *lost
  school: *lost
  ofp: *lost
  age: *lost

estimands:
  error_binary: imputation_error(male, married, loss = "misclassified")
  error_ordinal: imputation_error(hosp, health, numchron, school, loss = "misclassified")
  error_continuous: imputation_error(ofp, age)
  smae_binary: imputation_error(male, married, loss = "scaled_mae")
  smae_ordinal: imputation_error(hosp, health, numchron, school, loss = "scaled_mae")
  smae_continuous: imputation_error(ofp, age, loss = "scaled_mae")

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
    where: { dataset: medcare }
    rows: [method]
    columns: [estimand]
    metrics: [mean]
    labels:
      metric:
        class_error: { metric: mean, estimand: error_$estimand }
        imputation_rmse: { metric: mean, estimand: error_$estimand }
        smae: { metric: mean, estimand: smae_$estimand }
