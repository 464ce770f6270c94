// Draws Vega-Lite specs. The chart libraries take a third of a second to load, so they load on first use.
import { extname } from "node:path";
import type { Loader, LoggerInterface } from "vega";
import type { TopLevelSpec } from "vega-lite";
import { InputError, messageOf, warning } from "../numerics/errors.js";
import type { Chart, ChartSpec } from "../report/charts/chart.js";
import { escapeHtml } from "../report/html.js";
import { writeAtomically } from "./atomic-write.js";
import { emitWarnings } from "./notices.js";

interface TextItem {
  readonly fontSize?: number;
  readonly fontWeight?: string | number;
}

/** Pixels of a PNG for each pixel of the chart, so that it is sharp in print and on dense screens. */
const PNG_ZOOM = 2;
/** Characters that XML forbids. */
const UNPRINTABLE = /(?![\t\n\r])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu;

/** Close to Helvetica. Without a canvas, Vega takes every character for a wide one and cuts labels short. */
function textWidth({ fontSize = 11, fontWeight }: TextItem, text: unknown): number {
  let ems = 0;
  for (const character of String(text ?? "")) {
    if (" .,:;'!|()[]-/fijlrtI".includes(character)) ems += 0.31;
    else if (character >= "\u2e80" || "mwMW%…".includes(character)) ems += 0.95;
    else ems += character >= "A" && character <= "Z" ? 0.71 : 0.57;
  }
  return ems * fontSize * (fontWeight === "bold" ? 1.08 : 1);
}

function specOf(input: Chart | ChartSpec): ChartSpec {
  if (typeof input === "object" && input !== null && !(input instanceof Promise))
    return (input.kind === "chart" ? input.spec : input) as ChartSpec;
  throw new InputError("chart", "This is not a chart.", "Give a chart or a Vega-Lite spec.");
}

/** Vega logs its errors and carries on, which would leave a chart silently incomplete. */
function loggerInto(errors: unknown[], ours: boolean): LoggerInterface {
  const logger = {
    level: () => logger,
    info: () => logger,
    debug: () => logger,
    error: (error: unknown) => {
      errors.push(error);
      return logger;
    },
    warn: (...words: unknown[]) => {
      const message = words.map(messageOf).join(" ");
      // In our charts a layer may be empty in a panel, such as a truth that is unknown.
      const expected = ours && message.startsWith("Infinite extent");
      if (errors.length === 0 && !expected) emitWarnings(warning("chart", message));
      return logger;
    },
  };
  return logger as unknown as LoggerInterface;
}

function refusingLoader(errors: unknown[]): Loader {
  const refuse = async (address: string): Promise<never> => {
    const remedy = "Put the data in the spec, under data.values, and leave out images and links.";
    errors.push(
      new InputError("chart", `It refers to ${address}, but charts load nothing.`, remedy),
    );
    throw errors.at(-1);
  };
  return { load: refuse, sanitize: refuse, http: refuse, file: refuse };
}

/**
 * Draws a chart, or any Vega-Lite spec that holds its own data, as SVG. Nothing is loaded from the
 * network or from disk.
 *
 * @example const svg = await toSvg(missingnessChart(data));
 */
export async function toSvg(chart: Chart | ChartSpec): Promise<string> {
  const spec = specOf(chart);
  const [vega, { compile }] = await Promise.all([import("vega"), import("vega-lite")]);
  (vega as unknown as { textMetrics: { width: unknown } }).textMetrics.width = textWidth;
  const errors: unknown[] = [];
  const logger = loggerInto(errors, chart.kind === "chart");
  let svg = "";
  try {
    // A copy, since Vega writes into the rows of its data.
    const compiled = compile(structuredClone(spec) as unknown as TopLevelSpec, { logger }).spec;
    const loader = refusingLoader(errors);
    const view = new vega.View(vega.parse(compiled), { renderer: "none", loader, logger });
    svg = await view.toSVG().finally(() => view.finalize());
  } catch (error) {
    errors.push(error);
  }
  if (errors[0] instanceof InputError) throw errors[0];
  if (errors.length > 0) {
    const reason = `It cannot be drawn: ${messageOf(errors[0]).slice(0, 300)}`;
    throw new InputError("chart", reason, "Check the spec against Vega-Lite's documentation.");
  }
  const label = typeof spec.description === "string" ? escapeHtml(spec.description) : "Chart";
  return svg
    .replace("<svg ", () => `<svg role="img" aria-label="${label}" `)
    .replace(UNPRINTABLE, "\uFFFD");
}

async function toPng(svg: string, path: string): Promise<Uint8Array> {
  const { Resvg } = await import("@resvg/resvg-js").catch(() => {
    const reason = "PNG needs the optional package @resvg/resvg-js, which could not be loaded.";
    throw new InputError(path, reason, "Run npm install @resvg/resvg-js, or save as .svg.");
  });
  const font = { defaultFontFamily: "Arial", sansSerifFamily: "Arial" };
  return new Resvg(svg, { font, fitTo: { mode: "zoom", value: PNG_ZOOM } }).render().asPng();
}

/**
 * Saves a chart or a Vega-Lite spec as SVG or PNG, by the extension of `path`, whole or not at all.
 *
 * @example await saveChart(biasChart(result), "bias.png");
 */
export async function saveChart(chart: Chart | ChartSpec, path: string): Promise<void> {
  const extension = typeof path === "string" ? extname(path).toLowerCase() : "";
  if (extension !== ".svg" && extension !== ".png") {
    const remedy = "Give a path that ends in .svg or .png.";
    throw new InputError(String(path), "Charts are saved as SVG or PNG.", remedy);
  }
  const svg = await toSvg(chart);
  writeAtomically(path, extension === ".svg" ? svg : await toPng(svg, path));
}
