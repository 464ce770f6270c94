import { existsSync, readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { missingRatesChart, saveChart, toSvg } from "../../src/index.js";
import { scratch } from "./scratch.js";

const { path, save } = scratch();
const chart = missingRatesChart({ "x\u0001": [1.5, null] });

test("a changed spec is drawn as changed, the same each time, and is left alone", async () => {
  const spec = { ...chart.spec, title: "Mine" };
  const before = structuredClone(spec);
  const svg = await toSvg(spec);
  expect(svg).toContain(">Mine</text>");
  expect(svg).not.toContain("\u0001");
  expect(await toSvg(spec)).toBe(svg);
  expect(spec).toEqual(before);
});

test("the extension chooses SVG or PNG, which has twice the pixels", async () => {
  await saveChart(chart, path("a.svg"));
  await saveChart(chart, path("a.PNG"));
  const [svg, png] = [readFileSync(path("a.svg"), "utf8"), readFileSync(path("a.PNG"))];
  expect(svg).toBe(await toSvg(chart));
  expect(png.toString("latin1", 1, 4)).toBe("PNG");
  expect(png.readUInt32BE(16)).toBe(2 * Number(/ width="(\d+)"/.exec(svg)[1]));
  await expect(saveChart(chart, path("a.pdf"))).rejects.toThrow(/\.svg or \.png/);
});

test("a spec that refers to a file is refused, not drawn empty", async () => {
  const url = save("rows.json", '[{"a": 1}]');
  await expect(toSvg({ data: { url }, mark: "point" })).rejects.toThrow(/charts load nothing/);
  const image = { data: { values: [{ url }] }, mark: "image", encoding: { url: { field: "url" } } };
  await expect(toSvg(image)).rejects.toThrow(/charts load nothing/);
});

test("a spec that cannot be drawn leaves the file as it was", async () => {
  const file = save("kept.svg", "earlier");
  await expect(saveChart({ mark: "nonsense" }, file)).rejects.toThrow(/cannot be drawn/);
  await expect(toSvg(undefined)).rejects.toThrow(/not a chart/);
  expect(readFileSync(file, "utf8")).toBe("earlier");
});

test("without resvg, the error says what to install", async () => {
  vi.doMock("@resvg/resvg-js", () => {
    throw new Error("absent");
  });
  try {
    await expect(saveChart(chart, path("b.png"))).rejects.toThrow(/npm install @resvg\/resvg-js/);
    expect(existsSync(path("b.png"))).toBe(false);
  } finally {
    vi.doUnmock("@resvg/resvg-js");
  }
});
