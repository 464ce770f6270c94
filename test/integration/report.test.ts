// Needs Chromium: /usr/bin/chromium, or the path in CHROMIUM.
import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, expect, test } from "vitest";
import { runStudy } from "../../src/index.js";
import { scratch } from "../io/scratch.js";
import { smallStudy } from "../report/charts/drawn.js";

const { path } = scratch();
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
  chromiumSandbox: process.getuid?.() !== 0,
  args: ["--disable-background-networking"],
});
afterAll(() => browser.close());

/** Opens a file, which must log nothing and ask for nothing else. */
async function open(file) {
  const page = await browser.newPage({ offline: true });
  const url = pathToFileURL(file).href;
  const events = [];
  page.on("console", (message) => events.push(message.text()));
  page.on("pageerror", (error) => events.push(error.message));
  page.on("request", (request) => events.push(request.url()));
  await page.goto(url, { waitUntil: "networkidle" });
  expect(events).toEqual([url]);
  return page;
}

test("a paper's report shows its table, verdicts and charts, offline and without errors", async () => {
  const study = "studies/wang-shao-kim-2014/table-1.yaml";
  const result = await runStudy(study, { replications: 40, out: path("paper"), workers: 1 });
  const page = await open(path("paper/report.html"));
  expect(await page.locator("#tables tbody tr").count()).toBe(result.tables[0].rows.length);
  expect(await page.locator("#tables td[title]").count()).toBe(result.comparison.length);
  const charts = await page.locator("#charts svg").all();
  expect(charts).toHaveLength(4);
  for (const chart of charts) {
    expect((await chart.boundingBox()).height).toBeGreaterThan(200);
    expect(await chart.locator(".role-mark > *").count()).toBeGreaterThan(50);
  }
  await page.setViewportSize({ width: 400, height: 800 });
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(400);
});

test("labels that look like markup are shown as text, in the report and in a figure's file", async () => {
  const label = `<script>"a"</script>&lt;`;
  const study = smallStudy({
    title: label,
    description: label,
    factors: { kind: { [label]: { b: 0 }, plain: { b: 1 } } },
    methods: { [label]: "complete-case" },
    figures: { bias: { chart: "bias", title: label } },
  });
  await runStudy(study, { out: path("labels"), workers: 1 });
  const page = await open(path("labels/report.html"));
  expect(await page.locator("script").count()).toBe(0);
  expect(await page.title()).toBe(label);
  for (const section of ["#design", "#tables", "#charts", "#provenance"])
    expect(await page.locator(section).textContent()).toContain(label);
  const figure = await open(path("labels/bias.svg"));
  expect(await figure.locator("parsererror, script").count()).toBe(0);
  expect(await figure.locator("text").allTextContents()).toContain(label);
});

test("the chart libraries load only when a chart is drawn", () => {
  const hook = `export function resolve(name, context, next) {
    if (/^vega|resvg/.test(name)) throw new Error("loaded " + name);
    return next(name, context);
  }`;
  const program = `
    (await import("node:module")).register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});
    const { missingRatesChart, toSvg } = await import("./dist/index.js");
    const chart = missingRatesChart({ x: [1.5, null] });
    console.log(chart.kind, await toSvg(chart).catch((error) => error.message));`;
  const printed = execFileSync(process.execPath, ["--input-type=module", "-e", program]);
  expect(String(printed)).toMatch(/^chart loaded vega/);
});
