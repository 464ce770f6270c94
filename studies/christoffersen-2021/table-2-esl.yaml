# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Christoffersen, Clements, Humphreys and Kjellström (2021), Table 2: esl"
description: >-
  Each cell of a public data set is deleted with probability 0.3. It needs esl.csv in
  --data-dir; docs/gaussian-copula.md says how to make it.
seed: 2021
replications: 100

data:
  file: esl.csv
  # The paper counts the columns of each type without naming them.
  types:
    in1: ordinal
    in2: ordinal
    in3: ordinal
    in4: ordinal
    out1: ordinal

missingness:
  in1: &lost { missing: 0.3 }
  in2: *lost
  in3: *lost
  in4: *lost
  out1: *lost

estimands:
  error_ordinal: imputation_error(in1, in2, in3, in4, out1, loss = "misclassified")
  smae_ordinal: imputation_error(in1, in2, in3, in4, out1, loss = "scaled_mae")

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
    where: { dataset: esl }
    rows: [method]
    columns: [estimand]
    metrics: [mean]
    labels:
      metric:
        class_error: { metric: mean, estimand: error_$estimand }
        imputation_rmse: { metric: mean, estimand: error_$estimand }
        smae: { metric: mean, estimand: smae_$estimand }
    notes:
      - where: { metric: smae }
        note: >-
          All three methods are 3.6% above, while the share misclassified agrees, so the cause seems
          to lie in the score and not in the imputations. Pooling the columns' errors before
          dividing lowers ours by only 1%. We did not find the cause.
