import { expect, vi } from "vitest";
import { toSvg } from "../../../src/index.js";

/** Labels that mean something to Vega, JavaScript, XML or a replacement pattern. */
export const AWKWARD = [
  "a.b",
  "c[0]",
  `it's "q" \\`,
  "<script>&amp;$&",
  "constructor",
  "__proto__",
];

const ENTITIES = { lt: "<", gt: ">", quot: '"', amp: "&" };

/** Draws a chart, which must raise no warning, and gives each line of its text. */
export async function textsOf(chart) {
  const warned = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  const svg = await toSvg(chart);
  const warnings = warned.mock.calls.map(([message]) => message);
  warned.mockRestore();
  expect(warnings).toEqual([]);
  expect(svg).not.toMatch(/<script|NaN|undefined/);
  return [...svg.matchAll(/>([^<]+)<\/(?:text|tspan)>/g)].map(([, text]) =>
    text.replace(/&(lt|gt|quot|amp);/g, (_, name) => ENTITIES[name]),
  );
}

export function smallStudy(more = {}) {
  return {
    replications: 40,
    factors: { b: [0, 0.5] },
    data: { size: 60, variables: { x: "normal(0, 1)", y: "b + x + normal(0, 1)" } },
    missingness: { y: { observed: "expit(1 + x)" } },
    estimands: { mu: { of: "mean(y)", truth: "b" } },
    methods: { Full: "full-data", CC: "complete-case" },
    ...more,
  };
}
