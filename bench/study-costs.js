// Measures each bundled study's time per replicate, and rewrites its table of costs at full size.
import { readFileSync, writeFileSync } from "node:fs";

import { checkStudy } from "../build/index.js";
import { duration } from "../build/report/numbers.js";
import { MissingDataError } from "../build/runner/data-file.js";
import { loadStudy } from "../build/runner/load-study.js";
import { bundledStudies } from "../build/runner/study-path.js";
import { table, withSection } from "../scripts/generated-files.js";
import { ROOT } from "./measure.js";

const PAGE = `${ROOT}docs/ci-and-clusters.md`;

async function timedSeconds(name, options) {
  const { cost } = await checkStudy(name, options);
  return cost.reduce((sum, { cpuSeconds }) => sum + cpuSeconds, 0);
}

function recordedSeconds(name, { replications }) {
  const { methods } = JSON.parse(readFileSync(`${ROOT}results/${name}/run.json`, "utf8"));
  return methods.reduce((sum, own) => sum + (own.cpuSeconds * replications) / own.replications, 0);
}

function timedRows() {
  const cells = readFileSync(PAGE, "utf8")
    .split("\n")
    .map((line) => line.slice(2, -2).split(" | "));
  return new Map(cells.map((row) => [row[0], row]));
}

/** Timing every study is slow. With `onlyNew`, rows stay, and others come from run.json. */
export async function writeStudyCosts(machine, onlyNew) {
  const [rows, kept] = [[], onlyNew ? timedRows() : new Map()];
  for (const name of bundledStudies()) {
    if (kept.has(`\`${name}\``)) {
      rows.push(kept.get(`\`${name}\``));
      continue;
    }
    const dataDir = process.env.DATA_DIR;
    const loaded = await loadStudy(name, { dataDir }).catch((error) => {
      if (!(error instanceof MissingDataError)) throw error;
    });
    if (!loaded) continue;
    const published = loaded.tables.map((one) => one.published?.provenance.replications ?? 0);
    const replications = Math.max(loaded.study.spec.replications, ...published);
    const seconds = await (onlyNew ? recordedSeconds : timedSeconds)(name, {
      replications,
      dataDir,
    });
    const scenarios = loaded.study.scenarios.length;
    rows.push([
      `\`${name}\`${onlyNew ? " †" : ""}`,
      scenarios,
      replications.toLocaleString("en-US"),
      duration(seconds / (scenarios * replications)),
      duration(seconds),
    ]);
  }
  const headings = ["Study", "Scenarios", "Replications", "Each replicate", "CPU time in all"];
  const method = `Full size is every method at the paper's replications, or else the study's; \`--replications\` with
that number runs it. Each method is timed on up to six scenarios, as \`lacuna check\` does it.
\`npm run bench -- study-costs\` on ${machine}, with \`DATA_DIR\` set for studies of a data file.
A row with † is scaled from the CPU time in the study's \`run.json\` by \`npm run bench -- new-study-costs\`. Those
runs shared the machine, which can double their time.`;
  writeFileSync(
    PAGE,
    withSection(readFileSync(PAGE, "utf8"), "costs", `${table(headings, rows)}\n\n${method}`),
  );
}
