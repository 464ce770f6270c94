import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { generatedFiles } from "../../scripts/generated-files.js";
import { scoreboardPage } from "../../src/report/scoreboard.js";
import { scoreboard } from "../../src/runner/scoreboard.js";

test.each([...generatedFiles()].map(([path, text]) => ({ path, text })))(
  "$path is what npm run generate writes",
  ({ path, text }) => {
    expect(readFileSync(path, "utf8") === text).toBe(true);
  },
);

test("results/README.md is what lacuna scoreboard writes", () => {
  expect(readFileSync("results/README.md", "utf8") === scoreboardPage(scoreboard())).toBe(true);
});

const anchorsOf = (path) =>
  [...readFileSync(path, "utf8").matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );

test("every link between the pages leads somewhere", () => {
  const pages = [
    "README.md",
    ...readdirSync("docs")
      .filter((name) => name.endsWith(".md"))
      .map((name) => `docs/${name}`),
  ];
  const broken = pages.flatMap((page) =>
    [...readFileSync(page, "utf8").matchAll(/\]\((?!http)([^)#\s]*)(?:#([^)]+))?\)/g)].flatMap(
      ([link, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor))
          ? []
          : `${page}: ${link}`;
      },
    ),
  );
  expect(broken).toEqual([]);
});
