import { appendFileSync } from "node:fs";
import { writeAtomically } from "../io/atomic-write.js";
import { fileError } from "../io/file-error.js";
import { InputError } from "../numerics/errors.js";
import { printable } from "../report/terminal.js";
import {
  junitXml,
  problemText,
  recomputedText,
  type Verification,
  verificationMarkdown,
  verificationTotals,
} from "../report/verification.js";
import { expandStudies } from "../runner/study-path.js";
import { verifyStudy } from "../runner/verify.js";
import { print } from "./output.js";
import { progressDisplay } from "./progress.js";

interface VerifyFlags {
  readonly full?: boolean;
  readonly skipSlowerThan?: number;
  readonly out?: string;
  readonly workers?: number;
  readonly plugin?: string[];
  readonly dataDir?: string;
  readonly junit?: string;
  readonly summary?: string;
}

/** A study that cannot be read is reported with the rest, and makes the exit code 2. */
async function verifyOne(
  study: string,
  { full, skipSlowerThan, out, workers, plugin, dataDir }: VerifyFlags,
): Promise<Verification> {
  const display = progressDisplay();
  try {
    return await verifyStudy(study, {
      full,
      skipSlowerThan,
      out,
      workers,
      plugins: plugin,
      dataDir,
      onProgress: display.update,
    });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    process.exitCode = 2;
    return {
      kind: "verification",
      study,
      directory: "",
      passed: false,
      problems: [{ message: error.message }],
      recomputed: 0,
    };
  } finally {
    display.stop();
  }
}

export async function verify(paths: readonly string[], flags: VerifyFlags): Promise<void> {
  const studies = expandStudies(paths.length > 0 ? paths : ["studies"]);
  if (flags.out !== undefined && studies.length > 1)
    throw new InputError("--out", "It names one study's results.", "Verify one study at a time.");
  const all: Verification[] = [];
  for (const study of studies) {
    const verification = await verifyOne(study, flags);
    const { passed, skipped, problems } = verification;
    all.push(verification);
    if (skipped) print(`skipped ${study}: ${skipped}`);
    else print(passed ? `ok      ${study} (${recomputedText(verification)})` : `FAILED  ${study}`);
    for (const problem of problems) print(printable(`        ${problemText(problem)}`));
  }
  print(verificationTotals(all));
  if (all.some(({ passed }) => !passed)) process.exitCode ??= 1;
  if (flags.junit !== undefined) writeAtomically(flags.junit, junitXml(all));
  if (flags.summary === undefined) return;
  try {
    appendFileSync(flags.summary, verificationMarkdown(all));
  } catch (error) {
    throw fileError(flags.summary, error);
  }
}
