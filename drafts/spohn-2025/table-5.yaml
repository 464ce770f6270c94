# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Spohn, Näf, Michel and Meinshausen (2025), Table 5: tests of MCAR on public data"
description: >-
  30% of the rows of each data set lose one value. The files are read from --data-dir;
  docs/mcar-tests.md says how to make them.
seed: 2025
replications: 300

factors:
  mechanism: [MAR, MCAR]
scenarios:
  - { dataset: iris, n: 150, p: 4 }
  - { dataset: blood-transfusion, n: 748, p: 4 }
  - { dataset: airfoil, n: 1503, p: 6 }
  - { dataset: seeds, n: 210, p: 7 }
  - { dataset: yacht, n: 308, p: 7 }
  - { dataset: yeast, n: 1484, p: 8 }
  - { dataset: glass, n: 214, p: 9 }
  - { dataset: concrete-compression, n: 1030, p: 9 }
  - { dataset: wine-quality-red, n: 1599, p: 11 }
  - { dataset: wine-quality-white, n: 4898, p: 11 }
  - { dataset: planning-relax, n: 182, p: 12 }
  - { dataset: climate-model-crashes, n: 540, p: 19 }
  - { dataset: ionosphere, n: 351, p: 32 }

data:
  file: $dataset.csv

ampute: { proportion: 0.3, mechanism: $mechanism }

estimands:
  mcar_test: test

# The paper states neither Q's number of resamples nor which of JJ's p-values it used.
# PKLM and Q cost too much for the larger files, and run on those of at most 250 rows.
methods:
  PKLM:
    use: pklm
    permutations: 30
    projections: 300
    replications: 30
    only: { dataset: [iris, seeds, glass, planning-relax] }
  Q:
    use: energy
    standardise: false
    resamples: 99
    replications: 30
    only: { dataset: [iris, seeds, glass] }
  Little: { use: little }
  JJ: { use: homoscedasticity, form: nonparametric, permutations: 199 }

tables:
  table-5:
    published: table-5.csv
    rows: [dataset, n, p]
    columns: [mechanism, method]
    labels:
      metric: { rejection_rate: rejection }
      dataset:
        blood.transfusion: blood-transfusion
        concrete.compression: concrete-compression
        wine.quality.red: wine-quality-red
        wine.quality.white: wine-quality-white
        planning.relax: planning-relax
        climate.model.crashes: climate-model-crashes
