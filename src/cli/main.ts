#!/usr/bin/env node
// Only commander is loaded at the start; each command imports the rest when it runs.
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { addDataCommands } from "./data-commands.js";
import { addNotebookCommands } from "./notebook-commands.js";
import { addStudyCommands } from "./study-commands.js";

const BAD_INPUT = 2;
const FAILURE = 1;

function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  const { name, message, stack } = Object(error) as Error;
  const expected = name === "InputError" || name === "FitError";
  // Messages quote the user's files, which must not be able to command the terminal.
  process.stderr.write(
    `error: ${String(expected ? message : (stack ?? error)).replace(/[^\P{Cc}\n]/gu, " ")}\n`,
  );
  return name === "InputError" ? BAD_INPUT : FAILURE;
}

// A reader such as `head` may close the pipe early, which is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) =>
  process.exit(error.code === "EPIPE" ? 0 : exitCodeFor(error)),
);

const program = new Command("lacuna")
  .description("Missing-data estimators and reproducible simulation studies.")
  .version(createRequire(import.meta.url)("../../package.json").version)
  .exitOverride()
  .addHelpText(
    "after",
    '\nExamples:\n  lacuna estimate survey.csv --estimand "mean(income)"\n  lacuna init && lacuna run study.yaml',
  );
addDataCommands(program);
addStudyCommands(program);
addNotebookCommands(program);
program.parseAsync().catch((error: unknown) => {
  process.exitCode = exitCodeFor(error);
});
