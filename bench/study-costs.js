// Measures each bundled study's time per replicate, and rewrites its table of costs at full size.
import { readFileSync, writeFileSync } from "node:fs";

import { checkStudy } from "../dist/index.js";
import { duration } from "../dist/report/numbers.js";
import { MissingDataError } from "../dist/runner/data-file.js";
import { loadStudy } from "../dist/runner/load-study.js";
import { bundledStudies } from "../dist/runner/study-path.js";
import { table, withSection } from "../scripts/generated-files.js";
import { ROOT } from "./measure.js";

const PAGE = `${ROOT}docs/ci-and-clusters.md`;

export async function writeStudyCosts(machine) {
  const rows = [];
  for (const name of bundledStudies()) {
    const dataDir = process.env.DATA_DIR;
    const loaded = await loadStudy(name, { dataDir }).catch((error) => {
      if (!(error instanceof MissingDataError)) throw error;
    });
    if (!loaded) continue;
    const published = loaded.tables.map((one) => one.published?.provenance.replications ?? 0);
    const replications = Math.max(loaded.study.spec.replications, ...published);
    const { missing, cost } = await checkStudy(name, { replications, dataDir });
    const seconds = cost.reduce((sum, { cpuSeconds }) => sum + cpuSeconds, 0);
    const each = seconds / (missing.length * replications);
    rows.push([
      `\`${name}\``,
      missing.length,
      replications.toLocaleString("en-US"),
      duration(each),
      duration(seconds),
    ]);
  }
  const headings = ["Study", "Scenarios", "Replications", "Each replicate", "CPU time in all"];
  const method = `Full size is every method at the paper's replications, or else the study's; \`--replications\` with
that number runs it. Each method is timed on up to six scenarios, as \`lacuna check\` does it.
\`npm run bench -- study-costs\` on ${machine}, with \`DATA_DIR\` set for studies of a data file.`;
  writeFileSync(
    PAGE,
    withSection(readFileSync(PAGE, "utf8"), "costs", `${table(headings, rows)}\n\n${method}`),
  );
}
