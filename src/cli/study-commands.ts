import { type Command, Option } from "commander";
import {
  commaList,
  count,
  pairs,
  pluginFlag,
  seconds,
  TIMEOUT,
  wholeNumber,
  withExamples,
  workersFlag,
} from "./flags.js";

const DATA_DIR = ["--data-dir <folder>", "where a study's data file is"] as const;

function failOnFlag(): Option {
  return new Option("--fail-on <verdict>", "exit with 1 if a cell newly differs").choices([
    "differs",
  ]);
}

function selecting(command: Command): Command {
  return command
    .option(
      "--where <factor=level>",
      "only the scenarios with this level; a|b for several (repeatable)",
      pairs,
    )
    .option("--methods <A,B>", "only the methods with these labels", commaList)
    .option("--seed <n>", "in place of the study's seed", wholeNumber)
    .option(...DATA_DIR)
    .addOption(pluginFlag());
}

export function addStudyCommands(program: Command): void {
  const add = (usage: string, description: string, ...examples: string[]): Command =>
    withExamples(
      program.command(usage).description(description).helpGroup("Simulation studies:"),
      ...examples,
    );
  const actions = (): Promise<typeof import("./study-actions.js")> => import("./study-actions.js");

  add(
    "init [file]",
    "write a commented starter study (default: study.yaml)",
    "lacuna init my-study.yaml",
  ).action(async (file) => (await actions()).init(file));
  selecting(
    add(
      "check <study>",
      "validate a study, and show its missing rates and cost",
      "lacuna check study.yaml",
    ),
  )
    .option("--replications <n>", "estimate the cost of this many", count)
    .action(async (study, flags) => (await actions()).check(study, flags));
  selecting(
    add(
      "run <study...>",
      "run studies, resuming from stored replicates, and print their tables",
      "lacuna run study.yaml",
      "lacuna run study.yaml --replications 100 --where n=200 --methods CC,IPW",
    ),
  )
    .option("--out <folder>", "where results go (default: under results/)")
    .option("--replications <n>", "for every method, in place of the study's numbers", count)
    .addOption(workersFlag())
    .option("--fresh", "recompute every replicate, whatever is stored")
    .option("--force", "let a trial run replace fuller results")
    .option("--shard <I/N>", "compute share I of N, for merge")
    .option(...TIMEOUT)
    .addOption(failOnFlag())
    .action(async (studies, flags) => (await import("./run-action.js")).run(studies, flags));
  selecting(
    add(
      "replay <study>",
      "show one replicate's data and each method's result",
      "lacuna replay study.yaml --where n=200 --where mechanism=MAR --replicate 17",
    ),
  )
    .option("--replicate <n>", "counted from 1", count, 1)
    .option("--out <file>", "also save the incomplete data")
    .action(async (study, flags) => (await actions()).replay(study, flags));
  add(
    "export <folder>",
    "write every replicate's estimates as CSV",
    "lacuna export results/study > estimates.csv",
  )
    .option("--out <file>", "in place of standard output")
    .action(async (folder, flags) => (await actions()).exportFolder(folder, flags));
  add(
    "verify [study...]",
    "check that results still follow from the code and the study (default: all in studies/)",
    "lacuna verify",
    "lacuna verify study.yaml --full",
  )
    .option("--full", "rerun every replicate, not only the fingerprint")
    .option(
      "--skip-slower-than <seconds>",
      "check, but do not recompute, methods that took longer on a replicate",
      seconds,
    )
    .option("--junit <file>", "also write JUnit XML")
    .option("--summary <file>", "also append a Markdown job summary")
    .option(...DATA_DIR)
    .option("--out <folder>", "where the one study's results are (default: under results/)")
    .addOption(workersFlag())
    .addOption(pluginFlag())
    .action(async (studies, flags) => (await import("./verify-action.js")).verify(studies, flags));
  add(
    "scoreboard [folder]",
    "count the verdicts for each paper, and write README.md there (default: results/)",
    "lacuna scoreboard",
  ).action(async (folder) => (await actions()).showScoreboard(folder));
  add(
    "merge <folder...>",
    "join shards into the results of one run",
    "lacuna merge results/study --out results/study",
  )
    .helpGroup("CI and clusters:")
    .option("--out <folder>", "where results go (default: under results/)")
    .option("--study <file>", "where the study file is, if it has moved")
    .option("--shards <n>", "use only the shards of a split into this many", count)
    .option("--force", "let a trial run replace fuller results")
    .addOption(failOnFlag())
    .option(...DATA_DIR)
    .addOption(pluginFlag())
    .action(async (folders, flags) => (await import("./run-action.js")).merge(folders, flags));
  selecting(
    add(
      "submit <study>",
      "run a study on Slurm; again, to resubmit what is unfinished",
      "lacuna submit study.yaml --tasks 50 --partition short --time 2:00:00 --memory 2G",
    ),
  )
    .helpGroup("CI and clusters:")
    .option("--tasks <n>", "tasks in the job array", count)
    .option("--partition <name>", "passed to Slurm")
    .option("--account <name>", "passed to Slurm")
    .option("--time <limit>", "for each task, passed to Slurm")
    .option("--memory <size>", "for each task, passed to Slurm")
    .addOption(new Option("--mem <size>").hideHelp())
    .option("--cpus <n>", "cores for each task (default: 1)", count)
    .option("--out <folder>", "where results go (default: under results/)")
    .option("--replications <n>", "for every method, in place of the study's numbers", count)
    .option(...TIMEOUT)
    .option("--status", "only show how far the tasks are")
    .option("--dry-run", "only print the scripts")
    .action(async (study, flags) => (await import("./submit-action.js")).submit(study, flags));
  add("studies", "list the bundled studies, which any command takes by name", "lacuna studies")
    .helpGroup("Reference:")
    .action(async () => (await actions()).listStudies());
  add(
    "methods [name]",
    "list the methods, or show one's options",
    "lacuna methods",
    "lacuna methods propensity",
  )
    .helpGroup("Reference:")
    .option("--json", "print JSON")
    .addOption(pluginFlag())
    .action(async (name, flags) => (await import("./methods-action.js")).showMethods(name, flags));
}
