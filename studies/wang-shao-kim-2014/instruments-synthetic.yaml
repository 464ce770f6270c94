# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Wang, Shao and Kim (2014), section 4.2: seven choices of instrument, on synthetic incomes"
description: >-
  The paper splits age, gender and education between the instrument and the categories in which
  separate response models are fitted. Here every split is valid, so the study shows what each
  costs in precision. The incomes are the synthetic ones of the stand-in for Table 2.
seed: 2014
replications: 1000

factors:
  instrument:
    age, education, gender: { z: "age:education:gender", s: [] }
    age, education: { z: "age:education", s: [gender] }
    education, gender: { z: "education:gender", s: [age] }
    age, gender: { z: "age:gender", s: [education] }
    age: { z: age, s: [education, gender] }
    gender: { z: gender, s: [age, education] }
    education: { z: education, s: [age, gender] }

data:
  size: 2500
  variables:
    age: categorical(0.35, 0.45, 0.2)
    gender: categorical(0.6, 0.4)
    education: categorical(0.55, 0.45)
    cell:
      {
        value: "switch(age, 0, 0.3, 0.05) + 0.45 * (gender == 1) + 0.35 * (education == 2)",
        latent: true,
      }
    lasting: { value: normal(), latent: true }
    u: exp(4.6 + 0.8 * cell + 0.45 * lasting) # last year's income
    # Mean about 184, sd about 104; the incomes of the young grow fastest.
    y: exp(4.77 + 0.5 * cell + switch(age, 0.12, 0, -0.12) + 0.44 * lasting + 0.24 * normal())

missingness:
  y:
    observed: 1 / (1 + exp(0.6932 - 0.0072 * y - 0.0004 * u))

estimands:
  mu: mean(y)

methods:
  GMM: { use: instrument-gmm, instrument: $z, by: $s, response: u }

tables:
  instruments:
    rows: [instrument]
    columns: [metric]
    metrics: [bias, sd, mean_se, coverage]
