// The names that users may rely on. A line may join the snapshot, but none may leave it.
import { readdirSync, readFileSync } from "node:fs";
import { Command } from "commander";
import { expect, test } from "vitest";
import { addDataCommands } from "../../src/cli/data-commands.js";
import { addNotebookCommands } from "../../src/cli/notebook-commands.js";
import { addStudyCommands } from "../../src/cli/study-commands.js";
import { PRIMITIVES } from "../../src/estimands/parse-estimand.js";
import * as library from "../../src/index.js";
import { functionNames } from "../../src/language/evaluate.js";
import { METRIC_NAMES } from "../../src/study/metrics.js";
import { studySchema } from "../../src/study/schema.js";
import { z } from "zod";

const read = (folder) =>
  readdirSync(folder)
    .filter((name) => /\.(ts|md)$/.test(name))
    .map((name) => readFileSync(`${folder}/${name}`, "utf8"));
const values = Object.keys(library);
const types = read("src/api")
  .flatMap((text) => [...text.matchAll(/export (?:type )?\{([^}]*)\}/g)])
  .flatMap(([, names]) => names.split(",").flatMap((name) => /(\w+)\s*$/.exec(name)?.[1] ?? []))
  .filter((name) => !values.includes(name));

function flagsOf(command, path) {
  const own = command.options.map(({ long }) => `${path} ${long}`);
  return [
    path,
    ...own,
    ...command.commands.flatMap((inner) => flagsOf(inner, `${path} ${inner.name()}`)),
  ];
}

function keysOf(schema, path) {
  if (typeof schema !== "object") return [];
  const named = Object.entries(schema.properties ?? {}).flatMap(([key, inner]) => [
    `${path}.${key}`,
    ...keysOf(inner, `${path}.${key}`),
  ]);
  const nested = [schema.additionalProperties, schema.items, ...(schema.anyOf ?? [])];
  return [...named, ...nested.flatMap((inner) => keysOf(inner, path))];
}

test("the public names are those of the snapshot", async () => {
  const program = new Command();
  for (const add of [addDataCommands, addStudyCommands, addNotebookCommands]) add(program);
  const lines = [
    ...values.map((name) => `export ${name}`),
    ...types.map((name) => `type ${name}`),
    ...flagsOf(program, "lacuna"),
    ...keysOf(z.toJSONSchema(studySchema, { io: "input", unrepresentable: "any" }), "study"),
    ...(await library.listMethods()).flatMap(({ name, options }) => [
      `method ${name}`,
      ...options.map((option) => `method ${name} ${option.name}`),
    ]),
    ...[...PRIMITIVES.keys()].map((name) => `estimand ${name}`),
    ...functionNames().map((name) => `function ${name}`),
    ...METRIC_NAMES.map((name) => `metric ${name}`),
  ];
  await expect(`${[...new Set(lines)].sort().join("\n")}\n`).toMatchFileSnapshot("contract.txt");
});

test("the manual names every exported value", () => {
  const words = new Set(read("docs").join(" ").split(/\W+/));
  expect(values.filter((name) => !words.has(name))).toEqual([]);
});
