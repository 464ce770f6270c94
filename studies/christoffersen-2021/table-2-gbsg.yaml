# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Christoffersen, Clements, Humphreys and Kjellström (2021), Table 2: gbsg"
description: >-
  Each cell of a public data set is deleted with probability 0.3. It needs gbsg.csv in
  --data-dir; docs/gaussian-copula.md says how to make it.
seed: 2021
replications: 100

data:
  file: gbsg.csv
  # The paper counts the columns of each type without naming them.
  types:
    htreat: binary
    menostat: binary
    cens: binary
    tumgrad: ordinal
    age: continuous
    tumsize: continuous
    posnodal: continuous
    prm: continuous
    esm: continuous
    rfst: continuous

missingness:
  htreat: &lost { missing: 0.3 }
  menostat: *lost
  cens: *lost
  tumgrad: *lost
  age: *lost
  tumsize: *lost
  posnodal: *lost
  prm: *lost
  esm: *lost
  rfst: *lost

estimands:
  error_binary: imputation_error(htreat, menostat, cens, loss = "misclassified")
  error_ordinal: imputation_error(tumgrad, loss = "misclassified")
  error_continuous: imputation_error(age, tumsize, posnodal, prm, esm, rfst)
  smae_binary: imputation_error(htreat, menostat, cens, loss = "scaled_mae")
  smae_ordinal: imputation_error(tumgrad, loss = "scaled_mae")
  smae_continuous: imputation_error(age, tumsize, posnodal, prm, esm, rfst, loss = "scaled_mae")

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
    where: { dataset: gbsg }
    rows: [method]
    columns: [estimand]
    metrics: [mean]
    labels:
      metric:
        class_error: { metric: mean, estimand: error_$estimand }
        imputation_rmse: { metric: mean, estimand: error_$estimand }
        smae: { metric: mean, estimand: smae_$estimand }
