// The package as users get it: installed into an empty folder, from a tarball and from git.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { ROOT } from "../cli/lacuna.js";
import { scratch } from "../io/scratch.js";
import { edited } from "../study/small-study.js";

const { folder, path } = scratch();
const run = (cwd, command, ...words) =>
  execFileSync(command, words, { cwd, encoding: "utf8", stdio: "pipe" });
let packed;

/** A repository of the working tree's files, so that the test sees changes not yet committed. */
function repository() {
  const files = run(
    ROOT,
    "git",
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
  ).split("\0");
  for (const file of files.filter((name) => name && existsSync(join(ROOT, name))))
    cpSync(join(ROOT, file), path(`repository/${file}`));
  const git = (...words) =>
    run(
      path("repository"),
      "git",
      "-c",
      "user.name=Test",
      "-c",
      "user.email=test@localhost",
      ...words,
    );
  git("init", "--quiet");
  git("add", "--all");
  git("commit", "--quiet", "--message", "Snapshot");
  return `git+${pathToFileURL(path("repository"))}`;
}

beforeAll(() => {
  [packed] = JSON.parse(
    run(ROOT, "npm", "pack", "--json", "--ignore-scripts", "--pack-destination", folder),
  );
});

test("the package carries the studies and published tables, and no test or development file", () => {
  const files = packed.files.map((file) => file.path);
  expect(files).toEqual(
    expect.arrayContaining([
      "studies/wang-shao-kim-2014/table-1.yaml",
      "studies/wang-shao-kim-2014/table-1.csv",
      "study.schema.json",
      "examples/penguins.csv",
    ]),
  );
  const expected =
    /^(dist\/.*\.(js|d\.ts)|studies\/.*\.(yaml|csv)|examples\/[^/]*\.(csv|md)|study\.schema\.json|package\.json|README\.md|LICENSE)$/;
  expect(files.filter((file) => !expected.test(file))).toEqual([]);
});

describe.each([
  ["tarball", () => path(packed.filename)],
  ["git", repository],
])("installed from %s", (name, source) => {
  const project = path(name);
  const save = (file, text) => writeFileSync(join(project, file), text);
  const lacuna = (line) =>
    run(project, join(project, "node_modules/.bin/lacuna"), ...line.split(" "));
  beforeAll(() => {
    mkdirSync(project);
    save("package.json", '{ "private": true, "type": "module" }');
    run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source());
  }, 600_000);

  test("a bundled study runs by name, into the current folder, without danfo", () => {
    expect(
      lacuna("run wang-shao-kim-2014/table-1 --where n=500 --where population=1 --replications 30"),
    ).toMatch(/consistent \d+/);
    expect(existsSync(join(project, "results/wang-shao-kim-2014/table-1/report.html"))).toBe(true);
    expect(existsSync(join(project, "node_modules/danfojs-node"))).toBe(false);
  });

  test("a plugin in TypeScript runs on the workers", () => {
    save(
      "plugin.ts",
      'import { defineMethod } from "lacuna-stats";\nconst seven: number = 7;\nexport default defineMethod({ name: "seven", run: () => ({ shape: "direct", estimate: () => ({ estimate: seven }) }) });',
    );
    save("study.yaml", edited(["use: propensity, response: x", "use: seven"]));
    lacuna("run study.yaml --plugin plugin.ts --workers 2");
    expect(readFileSync(join(project, "results/study/summary.csv"), "utf8")).toContain(
      "IPW,mu,bias,6,0,40,0",
    );
  });

  test("an import is type-checked, and runs", () => {
    save(
      "use.ts",
      `import { estimate } from "lacuna-stats";
       const { estimates } = await estimate({ y: [1, 2, 6, null] }, { estimand: "mean(y)", method: "complete-case" });
       const mean: number = estimates[0].estimate;
       // @ts-expect-error: an estimate is a number, so this fails unless the types are found.
       const text: string = estimates[0].estimate;
       console.log(mean);`,
    );
    run(
      project,
      process.execPath,
      `${ROOT}node_modules/typescript/bin/tsc`,
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2023",
      "--skipLibCheck",
      "use.ts",
    );
    expect(run(project, process.execPath, "use.js")).toMatch(/3/);
  });

  test("a notebook runs, with a table and a chart", () => {
    const sources = [
      'import { dataset, missingRatesChart } from "lacuna-stats";\nconst data = dataset({ y: [1, null, 6, 7] });\ndata',
      "missingRatesChart(data)",
    ];
    const cells = sources.map((source) => ({
      cell_type: "code",
      metadata: {},
      execution_count: null,
      outputs: [],
      source,
    }));
    save("notes.ipynb", JSON.stringify({ nbformat: 4, nbformat_minor: 4, metadata: {}, cells }));
    lacuna("notebook run notes.ipynb");
    const outputs = JSON.parse(readFileSync(join(project, "notes.ipynb"), "utf8")).cells.map(
      (cell) => Object.keys(cell.outputs[0].data),
    );
    expect(outputs).toEqual([
      expect.arrayContaining(["text/html"]),
      expect.arrayContaining(["image/svg+xml"]),
    ]);
  });
});
