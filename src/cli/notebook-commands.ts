import type { Command } from "commander";
import { withExamples } from "./flags.js";

export function addNotebookCommands(program: Command): void {
  const group = (name: string, description: string, example: string): Command =>
    withExamples(program.command(name).description(description).helpGroup("Notebooks:"), example);
  const actions = (): Promise<typeof import("./notebook-actions.js")> =>
    import("./notebook-actions.js");

  withExamples(
    group("kernel", "install the TypeScript kernel for Jupyter", "lacuna kernel install")
      .command("install")
      .description('register the Jupyter kernel "lacuna"; needs no Python'),
    "lacuna kernel install",
    "lacuna kernel install --prefix .venv",
  )
    .option("--prefix <folder>", "a virtual or conda environment (default: for this user)")
    .action(async (flags) => (await actions()).install(flags));
  withExamples(
    group("notebook", "run a notebook without Jupyter", "lacuna notebook run analysis.ipynb")
      .command("run <file>")
      .description("run every cell and save the outputs; stops at the first error"),
    "lacuna notebook run analysis.ipynb",
    "lacuna notebook run analysis.ipynb --out executed.ipynb",
  )
    .option("--out <file>", "write here, and leave the input alone")
    .action(async (file, flags) => (await actions()).run(file, flags));
}
