/** A number to a few significant digits, without an exponent unless it is very large or small. */
export function significant(x: number, digits: number = 4): string {
  if (Number.isNaN(x)) return "";
  if (!Number.isFinite(x)) return x > 0 ? "Inf" : "-Inf";
  const size = Math.abs(x);
  if (size === 0) return "0";
  if (size < 1e-4 || size >= 1e12) return x.toExponential(digits - 1);
  return size >= 10 ** (digits - 1)
    ? x.toFixed(0)
    : Number(x.toPrecision(digits)).toFixed(Math.max(0, digits - 1 - Math.floor(Math.log10(size))));
}

/** To `places` decimals, with no minus sign on a zero. */
export function fixed(x: number, places: number): string {
  return x.toFixed(Math.min(Math.max(places, 0), 20)).replace(/^-(?=[0.]+$)/, "");
}

/** A number shown as far as the second digit of its standard error. */
export function toError(x: number, error: number): string {
  if (!(error > 1e-9 * Math.abs(x))) return significant(x);
  const places = 1 - Math.floor(Math.log10(error));
  return places > 8 ? significant(x, 3) : fixed(x, places);
}

export function pValueText(p: number): string {
  return p < 1e-4 ? "<0.0001" : Number.isNaN(p) ? "" : fixed(p, 4);
}

export function duration(seconds: number): string {
  if (seconds < 1) return `${significant(seconds * 1000, 2)} ms`;
  if (seconds < 90) return `${Math.round(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${significant(seconds / 3600, 2)} h`;
}

/** A count with its noun: "1 scenario", "2,000 replicates". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

export function percent(share: number): string {
  return Number.isNaN(share) ? "" : `${fixed(100 * share, 1)}%`;
}
