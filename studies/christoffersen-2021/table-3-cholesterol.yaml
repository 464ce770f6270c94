# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Christoffersen, Clements, Humphreys and Kjellström (2021), Table 3: cholesterol"
description: >-
  Each cell of a public data set is deleted with probability 0.3. It needs cholesterol.csv in
  --data-dir; docs/gaussian-copula.md says how to make it.
seed: 2021
replications: 100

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
    replications: 30
  imputeFAMD:
    use: principal-components
    ordinal: nominal
    max_components: 5
    replications: 30

tables:
  table-3:
    published: table-3.csv
    where: { dataset: cholesterol, method: [RQMC, imputeFAMD] }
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
          Ours has a little less error, and the copula's cells are consistent on the same deletions.
          The paper does not say how it chose the number of components, which we take by
          cross-validation among up to five. We have not tried other choices.
