import { expect, test } from "vitest";
import { runStudy, toLatex, toMarkdown, toTerminal } from "../../src/index.js";
import { significant, toError } from "../../src/report/numbers.js";
import { edited } from "../study/small-study.js";

const table = {
  title: "R&D_1",
  rowHeadings: ["n", "method"],
  columns: [
    ["mu", "bias"],
    ["mu", "sd"],
  ],
  rows: [
    {
      labels: ["50", "a|b"],
      cells: [{ text: "-0.12", published: "0.10", verdict: "differs" }, { text: "1.5" }],
    },
    { labels: ["50", "<i>*%"], cells: [{ text: "0.02" }, undefined] },
  ],
  notes: ["A note."],
};

test("a terminal table lines up ours and the published values", () => {
  expect(toTerminal(table).split("\n")).toEqual([
    "R&D_1",
    "",
    "            mu",
    "n   method  bias            sd",
    "--  ------  -------------  ---",
    "50  a|b     -0.12 (0.10)!  1.5",
    "    <i>*%    0.02",
    "",
    "A note.",
    "",
  ]);
});

test("a table too wide for the terminal goes on in a second panel", () => {
  expect(toTerminal(table, 26).match(/^n +method.*$/gm)).toEqual([
    "n   method  bias",
    "n   method   sd",
  ]);
});

test("labels stay text in Markdown, LaTeX and a terminal", () => {
  expect(toMarkdown(table)).toContain(
    "| 50 | a\\|b | -0.12 (0.10)! | 1.5 |\n|  | \\<i\\>\\*% | 0.02 |  |",
  );
  const latex = toLatex(table);
  expect(latex).toContain("\\caption{R\\&D\\_1}");
  expect(latex).toContain(" &  & \\multicolumn{2}{c}{mu} \\\\ \\cmidrule(lr){3-4}");
  expect(latex).toContain(
    "50 & a\\textbar{}b & $-$0.12 (0.10)! & 1.5 \\\\\n & \\textless{}i\\textgreater{}{*}\\% & 0.02 &  \\\\",
  );
  expect(toTerminal({ ...table, title: "\u001b[2J" })).not.toContain("\u001b");
});

test("a factor left out of the layout joins the rows, so that no cell hides another", async () => {
  const layout =
    "tables: { t: { rows: [method], columns: [mechanism], metrics: [bias] } }\nmethods:";
  const { tables, summary } = await runStudy(edited(["methods:", layout]), { workers: 1 });
  expect(tables[0].rowHeadings).toEqual(["n", "method"]);
  expect(tables[0].columns).toEqual([["MCAR"], ["MAR"]]);
  const row = summary.find(
    ({ scenario, method, metric }) =>
      scenario.n === "100" && scenario.mechanism === "MAR" && method === "CC" && metric === "bias",
  );
  expect(tables[0].rows[2]).toMatchObject({
    labels: ["100", "CC"],
    cells: [{}, { text: row.value.toFixed(3) }],
  });
});

test.each([
  [significant(1234567.8), "1234568"],
  [significant(0.012345678), "0.01235"],
  [significant(1.5e-9), "1.500e-9"],
  [toError(0.123456, 0.0042), "0.1235"],
  [toError(-0.0001, 0.3), "0.00"],
])("numbers are shown as %s", (text, expected) => {
  expect(text).toBe(expected);
});
