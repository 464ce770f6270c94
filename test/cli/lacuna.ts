import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Runs the built command in `cwd`. */
export function lacuna(words, cwd = ROOT) {
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      [`${ROOT}dist/cli/main.js`, ...words],
      { cwd },
      (error, stdout, stderr) => resolve({ code: error ? error.code : 0, stdout, stderr }),
    );
  });
}
