// Runs the manual's examples. A page's blocks share a folder, in which the files that they name are made up.
import { execFile } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import ts from "typescript";
import { expect, test } from "vitest";
import { runStudy, writeData } from "../../src/index.js";
import { RandomStream } from "../../src/numerics/random.js";
import { ROOT } from "../cli/lacuna.js";

const run = promisify(execFile);
const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`),
].filter((name) => name.endsWith(".md"));
/** These need public data, would change the machine, or are slow; tests of their own cover them. */
const NOT_RUN = /--data-dir|lacuna (kernel|notebook|submit)|--test pklm|imputer=d-vine/;

const random = RandomStream.from("manual");
const lose = (value) => (random.uniform() < 0.2 ? null : value);
const grade = (z) => ["low", "mid", "high"][+(z > -0.5) + +(z > 0.5)];
/** For each page, its files, each as a function from a normal draw and a row number to that row. */
const FILES = {
  "data-integration.md": {
    "survey.csv": (z) => ({ age: 45 + 10 * z, w: 50.5 }),
    "panel.csv": (z) => ({ age: 42 + 10 * z, dbp: 75 + 3 * z + random.normal() }),
  },
  "likelihood.md": {
    "pairs.csv": (z) => ({ x: z, y: lose(z + random.normal()) }),
    "trial.csv": (z) => ({ dose: z, time: lose(-Math.log(random.uniform()) / Math.exp(z / 2)) }),
  },
  "nonignorable.md": {
    "survey.csv": (z, i) => ({
      tax_band: grade(z),
      age: 40 + 9 * random.normal(),
      sex: i % 2,
      income: lose(3 * z + random.normal()),
    }),
  },
  "ordinal-items.md": {
    "survey.csv": (z) => ({
      w: 1 + random.uniform(),
      a: lose(+(z > 0)),
      b: lose(+(z > random.normal())),
    }),
  },
  "quantile-imputation.md": {
    "spending.csv": (z, i) => ({
      x: i % 7 === 0 ? null : z,
      y: i % 7 === 1 ? null : z + z * z + random.normal(),
    }),
  },
  "voluntary-samples.md": {
    "volunteers.csv": (z, i) => ({
      x: z,
      y: z + random.normal(),
      web: +(i % 3 > 0),
      phone: +(i % 3 < 2),
    }),
  },
};
const SURVEY = (z, i) => ({
  ...{ income: lose(30 + 5 * z), age: 40 + 6 * z + 6 * random.normal(), region: `r${i % 3}` },
  ...{ w: 10.5, stratum: i % 4, psu: i % 12 },
});
const replicated = (z, i) => ({
  ...SURVEY(z, i),
  ...Object.fromEntries(
    Array.from({ length: 80 }, (_, k) => [`rw${k + 1}`, random.uniform() < 0.5 ? 5.25 : 15.75]),
  ),
});
const imputedRow = (z, i) => ({
  ".imp": 1 + Math.floor(i / 40),
  ".id": i % 40,
  body_mass_g: z,
  sex: i % 2,
  flipper_length_mm: i % 40,
});
FILES["coming-from-r.md"] = { "from-r.csv": imputedRow };
FILES["surveys.md"] = { "survey.csv": replicated };

function blocksOf(page, language) {
  const text = readFileSync(join(ROOT, page), "utf8");
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm"))].map(
    ([, code]) => code,
  );
}

async function folderFor(page) {
  const folder = mkdtempSync(join(tmpdir(), "lacuna-manual-"));
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules", "lacuna-stats"));
  cpSync(join(ROOT, "examples"), join(folder, "examples"), { recursive: true });
  cpSync(join(ROOT, "examples", "penguins.csv"), join(folder, "penguins.csv"));
  for (const [name, row] of Object.entries(FILES[basename(page)] ?? { "survey.csv": SURVEY })) {
    const rows = Array.from({ length: 200 }, (_, i) => row(random.normal(), i));
    await writeData(rows, join(folder, name));
  }
  return folder;
}

/** A block with no import is a fragment. One that starts with a file's name is saved as that file too. */
const programsOf = (page) =>
  blocksOf(page, "ts").filter((code) => code.includes('from "lacuna-stats"'));

/** Simulations are cut short, since only their commands are on trial here. */
function shortened(line) {
  if (line.startsWith("lacuna compare"))
    return `${line.replace(/ #.*/, "")} --methods complete-case,propensity --replications 30`;
  return line.replace(/--replications \d+/, "--replications 2");
}

const commandsOf = (page) =>
  blocksOf(page, "sh")
    .flatMap((code) => code.replaceAll("\\\n", " ").split("\n"))
    .map((line) => line.replace(/^npx /, ""))
    .filter((line) => line.startsWith("lacuna ") && !NOT_RUN.test(line))
    .map(shortened);

const studiesOf = (page) => blocksOf(page, "yaml").filter((code) => code.startsWith("lacuna: 1"));

test.concurrent.each(
  PAGES.filter((page) => [programsOf, commandsOf, studiesOf].some((of) => of(page).length > 0)),
)("the examples of %s run", async (page) => {
  const cwd = await folderFor(page);
  const imports = programsOf(page).map((code, k) => {
    const [, own] = /^\/\/ (\w+\.ts)\n/.exec(code) ?? [];
    if (own) writeFileSync(join(cwd, own), code);
    const compilerOptions = { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ES2022 };
    writeFileSync(join(cwd, `${k}.mjs`), ts.transpileModule(code, { compilerOptions }).outputText);
    return `await import("./${k}.mjs");`;
  });
  writeFileSync(join(cwd, "all.mjs"), imports.join("\n"));
  const lacuna = `lacuna() { "${process.execPath}" "${ROOT}dist/cli/main.js" "$@"; }`;
  const script = [
    "set -e",
    lacuna,
    `"${process.execPath}" all.mjs`,
    ...commandsOf(page),
    "echo finished",
  ];
  const { stdout } = await run("bash", ["-c", script.join("\n")], { cwd });
  expect(stdout).toMatch(/finished\n$/);
  for (const study of studiesOf(page))
    expect((await runStudy(study, { replications: 2, workers: 1 })).failures).toEqual([]);
});

test("the TypeScript examples pass the type checker", async () => {
  const folder = await folderFor("");
  const files = PAGES.flatMap((page) =>
    programsOf(page).map((code, k) => {
      const path = join(folder, `${basename(page, ".md")}-${k + 1}.mts`);
      writeFileSync(path, code);
      return path;
    }),
  );
  const program = ts.createProgram(files, {
    ...{ strict: true, noEmit: true, skipLibCheck: true, target: ts.ScriptTarget.ES2023 },
    ...{
      module: ts.ModuleKind.NodeNext,
      typeRoots: [join(ROOT, "node_modules", "@types")],
      types: ["node"],
    },
  });
  const problems = ts
    .getPreEmitDiagnostics(program)
    .map(
      ({ file, messageText }) =>
        `${basename(file?.fileName ?? "")}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`,
    );
  expect(files.length).toBeGreaterThan(30);
  expect(problems).toEqual([]);
});
