# yaml-language-server: $schema=../../study.schema.json
lacuna: 1
title: "Spohn, Näf, Michel and Meinshausen (2025), Table 5: tests of MCAR on public data"
description: >-
  30% of the cells of each data set are deleted. The files are read from --data-dir;
  docs/mcar-tests.md says how to make them.
seed: 2025
replications: 300

# The paper gives only the rate and the use of mice's ampute. These patterns follow public code
# that prepares the same data sets. They explain where the table has no Q (too few complete rows)
# and no JJ (no pattern of seven rows under MCAR), which ampute's defaults do not.
factors:
  mechanism:
    MAR: { patterns: random }
    MCAR: { patterns: independent }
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

ampute: { proportion: 0.3, proportion_of: cells, mechanism: $mechanism, patterns: $patterns }

estimands:
  mcar_test: test

# The paper states neither Q's number of resamples nor which of JJ's p-values it used.
# PKLM costs too much for the larger files. Q runs where the paper's does.
methods:
  PKLM:
    use: pklm
    permutations: 30
    projections: 300
    replications: 30
    only: { dataset: [iris, blood-transfusion, seeds, yacht, glass, planning-relax, ionosphere] }
  Q:
    use: energy
    standardise: false
    resamples: 99
    replications: 30
    only: { p: [4, 6, 7, 8, 9] }
  Little:
    use: little
    # On ionosphere, EM spends seconds on each sample to reach a singular covariance, and no test.
    only: { p: [4, 6, 7, 8, 9, 11, 12, 19] }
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
    notes:
      - where: { dataset: [airfoil, yeast], mechanism: MAR, method: [Little, JJ] }
        note: >-
          We found no cause. On 40 samples deleted by mice's own ampute, with patterns drawn much as
          here, Little's test also rejected about 0.9 of these two data sets and JJ 0.7 to 0.8. On
          airfoil the paper prints 0.92 for PKLM, so its samples were far from MCAR.
      - where: { dataset: iris, mechanism: MAR, method: Little }
        note: >-
          The patterns are not stated, and ours are never empty. On 40 samples deleted by mice's own
          ampute, which accepts an empty pattern and then deletes less, the same test rejected 0.78.
      - where:
          dataset:
            - yacht
            - glass
            - concrete.compression
            - wine.quality.red
            - wine.quality.white
            - climate.model.crashes
            - ionosphere
          mechanism: MAR
          method: JJ
        note: >-
          These lie on both sides of the printed values. The test's power depends on the patterns,
          which are not stated: on 40 samples deleted by mice's own ampute, it rejected 0.25 of
          yacht, 0.30 of glass, 0.60 of concrete and 0.20 of the climate data. The paper also leaves
          open which of its p-values it used.
      - where: { dataset: [glass, planning.relax], method: Little }
        note: >-
          These files have columns that others all but determine, and in many samples the fitted
          covariance is singular. We then report no test, so our rate is among the remaining
          samples. The paper does not say how it treats them.
      - where: { dataset: [iris, glass], mechanism: MCAR, method: JJ }
        note: >-
          Both are just beyond three standard errors, and the test's seven other levels match. The
          paper does not say which of its p-values it used, nor how it counts the samples without a
          test, which for glass are 219 of our 300.
      - where: { dataset: yeast, mechanism: MAR, method: Q }
        note: >-
          We found no cause. All three tests that ran have far more power on this file than is
          printed, which points to its deletion and not to a test.
      - where: { dataset: blood.transfusion, mechanism: MAR, method: PKLM }
        note: >-
          We found no cause. Q is consistent on the same samples, and so is PKLM on the six other
          files where it ran.
