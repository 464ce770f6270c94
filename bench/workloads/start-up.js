import { execFileSync } from "node:child_process";
import { ROOT, time } from "../measure.js";

export const title = "Start-up";
export const method = "By the clock, for a whole process: the best of 10.";

async function milliseconds(...words) {
  const { wall } = await time(() => execFileSync(process.execPath, words, { cwd: ROOT }), 10);
  return `${Math.round(1000 * wall)} ms`;
}

export async function run() {
  const peer = `${await milliseconds("-e", "0")} (Node alone)`;
  return [
    { work: "`lacuna --help`", lacuna: await milliseconds("dist/cli/main.js", "--help"), peer },
    { work: "Importing the library", lacuna: await milliseconds("dist/index.js"), peer },
  ];
}
