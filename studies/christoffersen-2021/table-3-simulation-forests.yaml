# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Christoffersen, Clements, Humphreys and Kjellström (2021), Table 3: a copula with nominal columns, by missForest"
description: >-
  Two columns each are continuous, binary, ordinal and nominal. A nominal column is the largest of 0
  and four latent values. Each cell is deleted with probability 0.3.
seed: 2021
replications: 30 # the paper has 100

# The paper does not say how its Wishart matrix is scaled. Here it has mean I, and only the latents
# that the model holds at variance 1 are rescaled. The nominal levels are then not equally likely.
data:
  size: 2000
  variables:
    w: { value: "wishart(14, exchangeable(14, 0, 1 / 14))", latent: true }
    z: { value: "mvnormal(0, w)", latent: true }
    x: { to: 2, value: "-log(pnorm(-z[j] / sqrt(w[j][j])))" }
    b: { to: 2, value: "z[2 + j] > 0" }
    o:
      to: 2
      value: pmax(1, ceiling(5 * pnorm(z[4 + j] / sqrt(w[4 + j][4 + j]))))
      type: ordinal
    u1: { value: "z[7] / sqrt(w[7][7])", latent: true }
    top1: { value: "pmax(pmax(u1, z[8]), pmax(z[9], z[10]))", latent: true }
    g1:
      value: "1 + (top1 > 0) * ((u1 == top1) + 2 * (z[8] == top1) + 3 * (z[9] == top1) + 4 * (z[10] == top1))"
      type: nominal
    u2: { value: "z[11] / sqrt(w[11][11])", latent: true }
    top2: { value: "pmax(pmax(u2, z[12]), pmax(z[13], z[14]))", latent: true }
    g2:
      value: "1 + (top2 > 0) * ((u2 == top2) + 2 * (z[12] == top2) + 3 * (z[13] == top2) + 4 * (z[14] == top2))"
      type: nominal

missingness:
  x: &lost { missing: 0.3 }
  b: *lost
  o: *lost
  g1: *lost
  g2: *lost

estimands:
  error_binary: imputation_error(b, loss = "misclassified")
  error_ordinal: imputation_error(o, loss = "misclassified")
  error_continuous: imputation_error(x)
  error_multinomial: imputation_error(g1, g2, loss = "misclassified")

# The paper gives no settings, so these are the defaults of R's missForest.
methods:
  missForest:
    use: iterated-forests
    ordinal: nominal
    classes: balanced

tables:
  table-3:
    published: table-3.csv
    where: { dataset: simulation, method: missForest }
    rows: [method]
    columns: [estimand]
    metrics: [mean]
    labels:
      metric:
        class_error: { metric: mean, estimand: error_$estimand }
        imputation_rmse: { metric: mean, estimand: error_$estimand }
