import { expect, test } from "vitest";
import { toHtml } from "../../src/index.js";

const table = (text) => ({
  title: text,
  rowHeadings: [text],
  columns: [
    [text, "bias"],
    [text, "sd"],
    ["other", "sd"],
  ],
  rows: [
    { labels: [text], cells: [{ text, published: text, verdict: "differs" }, undefined, { text }] },
  ],
  notes: [text],
});

test("no text of a table can become markup", () => {
  const tags = (html) => html.replace(/"[^"]*"/g, "").match(/<[^>]*>/g);
  const html = toHtml(table(`"><script>&`));
  expect(tags(html)).toEqual(tags(toHtml(table("plain"))));
  expect(html).toContain("&#34;&#62;&#60;script&#62;&#38;");
});

test("a verdict is marked by a character and named, besides its colour", () => {
  expect(toHtml(table("1.5"))).toMatch(/title="differs">1\.5 <span[^>]*>\(1\.5\)<\/span><b>!<\/b>/);
});

test("shared headings span their columns, and an absent cell keeps its place", () => {
  const html = toHtml(table("mu"));
  expect(html.match(/colspan="\d"/g)).toEqual(['colspan="2"']);
  expect(html.split("<tbody>")[1].match(/<td/g)).toHaveLength(3);
});
