# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Synthetic stand-in for Sugasawa, Kim and Morikawa (2022), Tables 4 and 5: linked incomes"
description: >-
  The paper's Korean survey is restricted, so these data are synthetic and no number is comparable
  with a printed one. Administrative income equals survey income for a quarter of people, and otherwise
  differs from it by a skewed factor; 15% are unlinked. Education has seven levels, and is deleted for
  about 10% by rules shaped like the paper's three. Incomes are left unscaled.
seed: 2022
replications: 10 # the paper has a single fit

factors:
  scenario:
    1: { log_odds: -7.7 + 0.01 * age + survey / 1000 }
    2: { log_odds: -6.7 - 0.01 * age + survey / 1000 }
    3: { log_odds: -6 - 0.1 * age + (survey / 1000 - mean(survey / 1000))^2 }

data:
  size: 2000 # the survey has 17,711
  variables:
    age: round(uniform(20, 75))
    schooling: { value: "normal(4.5 - 0.03 * (age - 45), 1.2)", latent: true }
    level: { value: "pmin(7, pmax(1, round(schooling)))", latent: true }
    survey: lognormal(7.8 + 0.2 * (schooling - 4.4), 0.6)
    kind: { value: "categorical(0.25, 0.47, 0.24, 0.04)", latent: true }
    admin: >-
      survey * switch(kind, 1, lognormal(0, 0.2), lognormal(-0.7 + 0.1 * (level - 4), 0.5), lognormal(0.4, 0.6))
    education: { value: level, type: ordinal, levels: [1, 2, 3, 4, 5, 6, 7] }

missingness:
  admin: { missing: expit(-1.85 - 0.6 * log(survey / 2400)) }
  education: { missing: expit(log_odds) }

estimands:
  q25: quantile(admin, 0.25)
  q50: quantile(admin, 0.5)
  q75: quantile(admin, 0.75)
  mean: mean(admin)
  curve: lm(admin ~ I(education + 0) + I(education^2))
  error_education: imputation_error(education)
  components: parameter(mixture).components

methods:
  PMM: { use: chained, imputer: pmm, iterations: 5 }
  RF: { use: chained, imputer: forest, iterations: 5 }
  BLGM:
    use: bayesian-mixture
    components: 8
    diagonal: true
    chains: 1
    burn_in: 500 # the paper keeps 8,000 draws after 2,000
    draws: 1500
    m: 100
    resamples: 300
    interval: bootstrap

tables:
  education:
    title: Root mean squared error of imputed education, and the mixture's occupied components
    where: { estimand: [error_education, components] }
    rows: [estimand, method]
    columns: [scenario]
    metrics: [mean]
  income:
    title: Quartiles and mean of administrative income, and its quadratic regression on education
    where: { estimand: [q25, q50, q75, mean, curve] }
    rows: [scenario, estimand]
    columns: [metric, method]
    metrics: [bias, rmse]
