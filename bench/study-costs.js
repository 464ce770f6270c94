// Measures each bundled study's time per replicate, and rewrites its table of costs at full size.
import { readFileSync, writeFileSync } from "node:fs";
import { parse } from "yaml";
import { checkStudy } from "../dist/index.js";
import { duration } from "../dist/report/numbers.js";
import { bundledStudies, findStudy } from "../dist/runner/study-path.js";
import { table, withSection } from "../scripts/generated-files.js";
import { ROOT } from "./measure.js";

const PAGE = `${ROOT}docs/ci-and-clusters.md`;

export async function writeStudyCosts(machine) {
  const rows = [];
  for (const name of bundledStudies()) {
    const { replications, data } = parse(readFileSync(findStudy(name), "utf8"), { merge: true });
    if (data.file !== undefined) continue;
    const { missing, cost } = await checkStudy(name, { replications });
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
  const method = `Full size is every method at the study's \`replications\`, as \`--replications\` with that number
runs it. Each method is timed on up to six scenarios, as \`lacuna check\` does it; studies of a data file are left
out. \`npm run bench -- study-costs\` on ${machine}.`;
  writeFileSync(
    PAGE,
    withSection(readFileSync(PAGE, "utf8"), "costs", `${table(headings, rows)}\n\n${method}`),
  );
}
