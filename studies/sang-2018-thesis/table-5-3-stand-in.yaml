# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Sang (2018), Table 5.3, on a synthetic stand-in for the retail trade survey"
description: >-
  The thesis imputes a Census Bureau contest file that we do not have. These data are invented:
  10,000 firms with lognormal, highly correlated sales and inventories, in six strata of size. The
  largest 100 are all taken, and 400 others by Neyman allocation. About 71% report each item, larger
  firms more often. The study tests the method on such data, but cannot reproduce the table.
seed: 2018
replications: 1000

data:
  size: 10000
  variables:
    stratum: blocks([50, 25, 15, 6, 3, 1])
    measure: 500000 * exp(1.5 * qnorm((row() - 0.5) / 10000))
    level: { value: "measure * lognormal(0, 0.2)", latent: true }
    stock: { value: "2 * level * lognormal(0, 0.25)", latent: true }
    previous_sales: level * lognormal(0, 0.1)
    previous_inventories: stock * lognormal(0, 0.1)
    sales: level * lognormal(0, 0.1)
    inventories: stock * lognormal(0, 0.1)

population: fixed
sample: { strata: stratum, size: "switch(stratum, 78, 71, 97, 67, 87, 100)" }

missingness:
  sales: &response { observed: expit(0.35 + 0.3 * log(measure / 500000)) }
  inventories: *response

estimands:
  mean_sales: mean(sales)
  skewness_sales: >-
    (mean(sales^3) - 3 * mean(sales) * mean(sales^2) + 2 * mean(sales)^3) /
    (mean(sales^2) - mean(sales)^2)^1.5
  mean_inventories: mean(inventories)
  skewness_inventories: >-
    (mean(inventories^3) - 3 * mean(inventories) * mean(inventories^2) + 2 * mean(inventories)^3) /
    (mean(inventories^2) - mean(inventories)^2)^1.5
  correlation: cor(sales, inventories)

methods:
  Full: { use: full-data }
  CC: { use: complete-case }
  FIGURE: { use: gaussian-mixture, covariance: shared, m: 20, replications: 100 }
  Default: { use: gaussian-mixture, replications: 100 }

tables:
  main:
    rows: [estimand, method]
    columns: [metric]
    metrics: [relative_bias, sd_over_truth, se_relative_bias, coverage]
