import type { Command } from "commander";
import {
  commaList,
  count,
  numbers,
  pairs,
  pluginFlag,
  probability,
  repeated,
  TIMEOUT,
  wholeNumber,
  withExamples,
  workersFlag,
} from "./flags.js";

function reading(command: Command): Command {
  return command
    .optionsGroup("Reading the file:")
    .option("--columns <a,b>", "use only these columns", commaList)
    .option(
      "--type <column=type>",
      "continuous, count, binary, nominal, ordinal:low,mid,high, text or date (repeatable)",
      pairs,
    )
    .option(
      "--missing <code>",
      "a code for missing, such as -99, or column=code (repeatable)",
      repeated,
    )
    .option(
      "--not-missing <token>",
      "a usual missing token that is a real value, or column=token (repeatable)",
      repeated,
    )
    .option("--decimal <mark>", "the decimal mark, . or , (default: detected)")
    .option("--delimiter <character>", 'one character, or "tab" (default: detected)')
    .option("--encoding <name>", "such as windows-1252 (default: detected)")
    .option("--header <line>", 'the line of column names, or "none" (default: detected)')
    .option("--sheet <name>", "a workbook's sheet, by name or number");
}

function designing(command: Command): Command {
  return command
    .optionsGroup("Survey design:")
    .option("--weights <column>", "sampling weights")
    .option("--strata <column>", "strata")
    .option("--cluster <column>", "first-stage clusters")
    .option("--fpc <column>", "clusters in each stratum's population, or the sampling fraction")
    .option("--lonely <policy>", "for a stratum with one cluster: adjust, average or certainty")
    .option("--variance <method>", "linearised (the default), jackknife or bootstrap")
    .option("--groups <n>", "a jackknife that deletes this many groups of clusters", count)
    .option("--resamples <n>", "bootstrap resamples (default: 500)", count);
}

/** A whole description of the samples, which only an analysis of the file itself can use. */
function describing(command: Command): Command {
  return designing(command)
    .option("--replicate-weights <prefix>", "replicate weights in the file: their prefix, or a,b,c")
    .option("--replicate-scale <x>", "their multiplier: one number, or a,b,c", numbers)
    .option("--replicate-centre <centre>", "estimate (the default) or mean")
    .option(
      "--population-size <n>",
      "units in the population, for methods that divide by it",
      count,
    )
    .option("--df <n>", "degrees of freedom of intervals (default: from the design)", count)
    .optionsGroup("A second sample:")
    .option("--second <file>", "another sample from the same population, for methods that use one")
    .option("--second-weights <column>", "its sampling weights")
    .option("--second-strata <column>", "its strata")
    .option("--second-cluster <column>", "its first-stage clusters")
    .option("--second-fpc <column>", "its population sizes or sampling fraction")
    .option("--second-sheet <name>", "its sheet, if it is a workbook");
}

function configuring(command: Command): Command {
  return command
    .option(
      "--set <option=value>",
      "an option of the method; option.column=value for one column (repeatable)",
      pairs,
    )
    .option("--seed <n>", "the same seed gives the same numbers (default: 1)", wholeNumber)
    .addOption(workersFlag());
}

function choosingMethod(command: Command): Command {
  return configuring(
    command.option("--method <name>", 'see "lacuna methods" (default: chained)'),
  ).addOption(pluginFlag());
}

export function addDataCommands(program: Command): void {
  const add = (usage: string, description: string, ...examples: string[]): Command =>
    withExamples(
      program.command(usage).description(description).helpGroup("Your own data:"),
      ...examples,
    );
  const actions = (): Promise<typeof import("./data-actions.js")> => import("./data-actions.js");

  reading(
    add(
      "describe <file>",
      "show column types, missing counts and patterns",
      "lacuna describe penguins.csv",
    ).option("--json", "print JSON"),
  ).action(async (file, flags) => (await actions()).describeFile(file, flags));
  const mcar = add(
    "mcar <file>",
    "test whether values are missing completely at random",
    "lacuna mcar penguins.csv --test little",
  )
    .option("--test <name>", "little, pklm, energy or homoscedasticity", "little")
    .option("--json", "print JSON");
  reading(configuring(mcar)).action(async (file, flags) => (await actions()).mcarFile(file, flags));
  const ignorability = add(
    "ignorability <file>",
    "test whether response depends on the missing value itself",
    'lacuna ignorability survey.csv --outcome income --instrument tax_band --response "age + sex"',
  )
    .option("--instrument <terms>", "columns that predict the outcome but, given it, not response")
    .option("--outcome <column>", "the incomplete column (default: the only one)")
    .option("--response <terms>", "complete predictors of response")
    .option("--json", "print JSON");
  reading(configuring(ignorability)).action(async (file, flags) =>
    (await actions()).ignorabilityFile(file, flags),
  );
  const impute = add(
    "impute <file>",
    "write imputations in long format, a fractionally imputed file, or weights",
    "lacuna impute penguins.csv --out imputed.csv --set m=20 --seed 1",
  )
    .requiredOption("--out <file>", "csv, tsv, xlsx, json, jsonl or parquet")
    .option(
      "--no-protect-formulas",
      "write text that starts with = + - or @ without a leading apostrophe",
    )
    .option("--json", "print the report as JSON");
  reading(describing(choosingMethod(impute))).action(async (file, flags) =>
    (await import("./impute-action.js")).imputeFile(file, flags),
  );
  const estimate = add(
    "estimate <file>",
    "estimate with standard errors that allow for the missing data",
    'lacuna estimate penguins.csv --estimand "lm(body_mass_g ~ flipper_length_mm + sex)"',
    'lacuna estimate survey.csv --estimand "mean(income)" --method propensity --set response="age + region"',
  )
    .requiredOption("--estimand <text>", "such as mean(y) or lm(y ~ x) (repeatable)", repeated)
    .option("--level <p>", "confidence level (default: 0.95)", probability)
    .option("--json", "print JSON");
  reading(describing(choosingMethod(estimate))).action(async (file, flags) =>
    (await actions()).estimateFile(file, flags),
  );
  const compare = add(
    "compare <file>",
    "rank methods by simulation on data like your own",
    'lacuna compare penguins.csv --estimand "lm(body_mass_g ~ sex)"',
    'lacuna compare survey.csv --estimand "mean(income)" --weights w --budget 5m',
  )
    .requiredOption("--estimand <text>", "such as mean(y) or lm(y ~ x) (repeatable)", repeated)
    .option("--budget <time>", "about how long to take, such as 90s, 2m or 1h (default: 1m)")
    .option(
      "--methods <A,B>",
      "in place of the usual candidates: their labels, or methods' names",
      commaList,
    )
    .option("--replications <n>", "for every method, whatever the budget", count)
    .option(
      "--where <factor=level>",
      "only some scenarios, such as mechanism=MAR (repeatable)",
      pairs,
    )
    .option("--level <p>", "confidence level (default: 0.95)", probability)
    .option("--seed <n>", "the study's seed (default: 1)", wholeNumber)
    .option("--out <folder>", "where the study and its results go (default: under results/)")
    .option("--force", "replace a study there that has been edited")
    .option("--fresh", "recompute every replicate, whatever is stored")
    .option("--shard <I/N>", "compute share I of N, for merge; needs --replications")
    .option(...TIMEOUT)
    .option("--data-dir <folder>", "where the file is")
    .option("--json", "print JSON")
    .addOption(workersFlag())
    .addOption(pluginFlag());
  reading(designing(compare)).action(async (file, flags) =>
    (await import("./compare-action.js")).compareFile(file, flags),
  );
}
