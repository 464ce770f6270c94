// Runs the workloads named on the command line, or all of them, and rewrites docs/performance.md.
// A workload exports `title`, `method` (how it is measured, in words) and `run`, which returns
// rows of { work, lacuna, peer, ratio }. Each runs in a process of its own.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { inFreshProcess, REPEATS, ROOT } from "./measure.js";
import { writeStudyCosts } from "./study-costs.js";

const RESULTS = join(ROOT, "bench/results.json");
const all = readdirSync(join(ROOT, "bench/workloads")).map((file) => file.replace(/\.js$/, ""));
const [COSTS, NEW_COSTS] = ["study-costs", "new-study-costs"];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : [...all, COSTS];
const known = [...all, COSTS, NEW_COSTS];
const unknown = chosen.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no workload "${unknown}". Choose from: ${known.join(", ")}.`);
  process.exit(2);
}

function versionOfR() {
  try {
    return execFileSync("Rscript", ["-e", "cat(format(getRversion()))"], { encoding: "utf8" });
  } catch {
    console.error(
      "The benchmark needs R. Install the Debian packages in .ci/packages and bench/packages.",
    );
    process.exit(2);
  }
}

function section(name, { title, method, rows, machine }) {
  const lines = rows.map(
    (row) => `| ${row.work} | ${row.lacuna} | ${row.peer ?? ""} | ${row.ratio ?? ""} |`,
  );
  const table = ["| Work | Lacuna | Peer | Ratio |", "|---|---|---|---|", ...lines].join("\n");
  return `## ${title}\n\n${table}\n\n${method}\n\n\`npm run bench -- ${name}\` on ${machine}.\n`;
}

const machine = `${cpus()[0].model.trim()}, ${availableParallelism()} cores, Node ${process.versions.node}, R ${versionOfR()}`;

const introduction = `# Performance

\`npm run bench\` writes this page, timing Lacuna and its peer in the same run. Unless a section says
otherwise, times are CPU seconds on one thread, inside a running process: for Lacuna the best of ${REPEATS}
runs after one to warm up, for R (with OpenBLAS) the best of 2.
`;

function save(workload, measured) {
  const results = {
    ...(existsSync(RESULTS) && JSON.parse(readFileSync(RESULTS, "utf8"))),
    [workload]: measured,
  };
  const current = all.filter((name) => name in results).map((name) => [name, results[name]]);
  const sections = current.map(([name, result]) => section(name, result));
  writeFileSync(RESULTS, `${JSON.stringify(Object.fromEntries(current), null, 2)}\n`);
  writeFileSync(join(ROOT, "docs/performance.md"), [introduction, ...sections].join("\n"));
}

for (const name of chosen.filter((name) => all.includes(name))) {
  const { result } = inFreshProcess(`
    const { title, method, run } = await import("./bench/workloads/${name}.js");
    globalThis.result = { title, method, rows: await run() };`);
  const measured = { ...result, machine };
  console.log(section(name, measured));
  save(name, measured);
}
if (chosen.includes(COSTS)) await writeStudyCosts(machine, false);
else if (chosen.includes(NEW_COSTS)) await writeStudyCosts(machine, true);
