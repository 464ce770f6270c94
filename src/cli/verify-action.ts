import { statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../numerics/errors.js";
import { counted } from "../report/numbers.js";
import { printable } from "../report/terminal.js";
import { filesUnder } from "../runner/scoreboard.js";
import { verifyStudy } from "../runner/verify.js";
import { print } from "./output.js";
import { progressDisplay } from "./progress.js";

interface VerifyFlags {
  readonly full?: boolean;
  readonly out?: string;
  readonly workers?: number;
  readonly plugin?: string[];
  readonly dataDir?: string;
}

function studiesIn(paths: readonly string[]): string[] {
  const under = (folder: string): string[] =>
    filesUnder(folder, /\.ya?ml$/).map((path) => join(folder, path));
  if (paths.length === 0) return under("studies");
  return paths.flatMap((path) =>
    statSync(path, { throwIfNoEntry: false })?.isDirectory() ? under(path) : path,
  );
}

export async function verify(
  paths: readonly string[],
  { full, out, workers, plugin, dataDir }: VerifyFlags,
): Promise<void> {
  const studies = studiesIn(paths);
  if (studies.length === 0)
    throw new InputError(paths[0] ?? "studies", "There is no study here.", "Give the path of one.");
  if (out !== undefined && studies.length > 1)
    throw new InputError("--out", "It names one study's results.", "Verify one study at a time.");
  let [failed, unchecked] = [0, 0];
  for (const study of studies) {
    const display = progressDisplay();
    const options = { full, out, workers, plugins: plugin, dataDir, onProgress: display.update };
    const { passed, skipped, problems, recomputed } = await verifyStudy(study, options).finally(
      display.stop,
    );
    if (skipped) print(`skipped ${study}: ${skipped}`);
    else
      print(
        passed
          ? `ok      ${study} (${counted(recomputed, "replicate")} recomputed)`
          : `FAILED  ${study}`,
      );
    for (const { method, message } of problems)
      print(printable(`        ${method ? `${method}: ` : ""}${message}`));
    failed += +!passed;
    unchecked += +(skipped !== undefined);
  }
  print(
    `${studies.length - failed - unchecked} of ${studies.length} verified${unchecked > 0 ? `, ${unchecked} skipped` : ""}.`,
  );
  if (failed > 0) process.exitCode = 1;
}
