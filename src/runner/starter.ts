import { existsSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { writeAtomically } from "../io/atomic-write.js";
import { InputError } from "../numerics/errors.js";

const STARTER = `lacuna: 1 # the version of this file format
title: Weighting against imputation when response depends on x
seed: 2026
replications: 1000

# Factors are crossed into scenarios. A level is a value, or a named bundle of values and expressions.
factors:
  n: [200, 1000]
  mechanism:
    MCAR:
      p: 0.6
    MAR:
      p: expit(0.5 + x)

data:
  size: n
  variables: # in order; each may use earlier ones and the factors
    x: normal(0, 1) # mean, sd; or normal(0, variance = 1)
    y: 1 + x + normal(0, 1)

missingness:
  y:
    observed: p # a probability; "missing" gives its complement

estimands:
  mu:
    of: mean(y)
    truth: 1
  slope: lm(y ~ x).x # without a truth, its value in a very large complete sample is used

# "lacuna methods" lists the methods and their options. To use a factor in an option, write $name.
methods:
  Full: { use: full-data }
  CC: { use: complete-case }
  IPW: { use: propensity, response: x }
  MI: { use: chained, imputer: pmm, m: 20, iterations: 5 }

tables:
  main:
    rows: [n, mechanism, method]
    columns: [estimand, metric]
    metrics: [bias, sd, rmse, mean_se, coverage]
    # published: table-1.csv # printed values to compare with
`;

/** Writes a commented starter study, which points editors at the schema. Never overwrites. */
export function initStudy(path: string = "study.yaml"): void {
  if (existsSync(path))
    throw new InputError(path, "The file already exists.", "Give another name.");
  const schema = fileURLToPath(new URL("../../study.schema.json", import.meta.url));
  const link = relative(dirname(resolve(path)), schema)
    .split(sep)
    .join("/");
  writeAtomically(path, `# yaml-language-server: $schema=${link}\n${STARTER}`);
}
