# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Yang and Kim (2016), Table 6: the salamander matings"
description: >-
  One fit to the data of McCullagh and Nelder (1989). The paper quotes its MLE row from Booth and
  Hobert (1999); here it is fractional imputation with many draws. The study needs salamander.csv in
  --data-dir; docs/likelihood.md says how to make it.
seed: 2016
replications: 1

data:
  file: salamander.csv

estimands:
  beta_RR: parameter(model).crossRR
  beta_RW: parameter(model).crossRW
  beta_WR: parameter(model).crossWR
  beta_WW: parameter(model).crossWW
  sigma2_f: parameter(model).variance_female
  sigma2_m: parameter(model).variance_male

methods:
  Laplace: &model
    use: laplace
    outcome: mate
    predictors: cross - 1
    groups: [female, male]
    interval: wald
  # The paper does not give its m for this fit; 10,000 is the largest that it simulates.
  Proposed: &fi { <<: *model, use: parametric-fractional, model: logistic-mixed, m: 10000 }
  MLE: { <<: *fi, m: 50000 }

metrics: [mean, mean_se]

tables:
  table-6:
    published: table-6.csv
    rows: [method]
    columns: [estimand, metric]
    labels:
      metric: { estimate: mean }
