import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { saveChart, toSvg } from "../io/render-chart.js";
import { InputError } from "../numerics/errors.js";
import type { Chart } from "../report/charts/chart.js";
import type { Bundle, Shown } from "./bundle.js";

/** In pixels. The classic notebook would hide a wider chart's last panels, so it is shrunk. */
const WIDEST = 760;

/** In base 64; nothing without the optional package that draws it. */
async function pngOf(chart: Chart): Promise<string | undefined> {
  const folder = mkdtempSync(join(tmpdir(), "lacuna-"));
  try {
    await saveChart(chart, join(folder, "chart.png"));
    return readFileSync(join(folder, "chart.png"), "base64");
  } catch (thrown) {
    if (thrown instanceof InputError) return undefined;
    throw thrown;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** A chart as SVG, and as PNG too because Jupyter hides SVG in a notebook not yet trusted. */
export async function chartOutput(chart: Chart, text: Bundle): Promise<Shown> {
  const svg = await toSvg(chart);
  const [size, across, down] = / width="([\d.]+)" height="([\d.]+)"/.exec(svg) ?? [];
  const width = Math.min(Math.round(Number(across)), WIDEST);
  const height = Math.round((Number(down) * width) / Number(across));
  const style = 'style="max-width:100%;height:auto"';
  const fitted = size ? svg.replace(size, ` width="${width}" height="${height}" ${style}`) : svg;
  const data = { ...text, "image/svg+xml": fitted };
  const png = await pngOf(chart);
  if (png === undefined) return { data, metadata: {} };
  return { data: { ...data, "image/png": png }, metadata: { "image/png": { width } } };
}
