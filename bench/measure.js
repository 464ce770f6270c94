// Timing tools that the workloads share.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const REPEATS = 3;

/** The least CPU and wall seconds of `work` over REPEATS runs, after one run to warm up. */
export async function time(work, repeats = REPEATS) {
  await work();
  const best = { cpu: Infinity, wall: Infinity };
  for (let run = 0; run < repeats; run++) {
    const [cpu, wall] = [process.cpuUsage(), performance.now()];
    await work();
    const used = process.cpuUsage(cpu);
    best.cpu = Math.min(best.cpu, (used.user + used.system) / 1e6);
    best.wall = Math.min(best.wall, (performance.now() - wall) / 1000);
  }
  return best;
}

/**
 * The least CPU seconds of the R code `work` over `repeats` runs on one thread. `setup` is not
 * timed: it loads packages and data.
 */
export function timeR(setup, work, repeats = 2) {
  const script = `suppressMessages({${setup}})
    seconds <- replicate(${repeats}, sum(system.time({${work}})[1:2]))
    cat("\\n", min(seconds))`;
  const output = execFileSync("R", ["--vanilla", "--no-echo"], {
    input: script,
    encoding: "utf8",
    env: { ...process.env, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" },
  });
  return Number(output.trim().split("\n").at(-1));
}

/** Runs module code in a new process, so that its peak memory is its own. It prints one JSON value. */
export function inFreshProcess(code) {
  // On Linux maxRSS starts at the parent's size, while VmHWM is this process's alone.
  const script = `${code}
    const ownPeak = process.platform === "linux" &&
      /VmHWM:\\s*(\\d+)/.exec(process.getBuiltinModule("fs").readFileSync("/proc/self/status", "utf8"))[1];
    const peakMegabytes = (ownPeak || process.resourceUsage().maxRSS) / 1024;
    console.log(JSON.stringify({ peakMegabytes, result: globalThis.result }));`;
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", script], {
    cwd: ROOT,
    encoding: "utf8",
  });
  return JSON.parse(output.trim().split("\n").at(-1));
}

/** A row of the results for Lacuna against a peer, both in CPU seconds. */
export function versus(work, ours, peer, theirs) {
  const seconds = (value) => `${value.toPrecision(3)} s`;
  return {
    work,
    lacuna: seconds(ours),
    peer: `${seconds(theirs)} (${peer})`,
    ratio:
      theirs >= ours
        ? `${(theirs / ours).toFixed(1)} times faster`
        : `${(ours / theirs).toFixed(2)} times slower`,
  };
}
