import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { plainCrossProduct } from "../../src/numerics/cross-product.js";
import { RandomStream } from "../../src/numerics/random.js";
import { simdCrossProduct } from "../../src/numerics/simd-cross-product.js";

const random = RandomStream.from("cross-product");
const noise = (length) => Float64Array.from({ length }, () => random.normal());

function largestDifference(columns, weights) {
  const [simd, plain] = [simdCrossProduct(columns, weights), plainCrossProduct(columns, weights)];
  expect(simd.length).toBe(plain.length);
  return plain.reduce((most, entry, k) => Math.max(most, Math.abs(entry - simd[k])), 0);
}

test.each([1, 2, 3, 4, 5, 21, 70])("the kernel equals the plain version on %i columns", (size) => {
  for (const rows of [0, 1, 2, 7, 503, 504, 505, 1009]) {
    const columns = Array.from({ length: size }, () => noise(rows));
    expect(largestDifference(columns)).toBeLessThan(1e-10);
    expect(largestDifference(columns, noise(rows))).toBeLessThan(1e-10);
  }
});

test("NaN left in the kernel's memory does not reach the next product", () => {
  const spoilt = new Float64Array(600).fill(Number.NaN);
  expect(simdCrossProduct(new Array(8).fill(spoilt), spoilt).every(Number.isNaN)).toBe(true);
  expect(largestDifference([noise(9), noise(9), noise(9)], noise(9))).toBeLessThan(1e-12);
});

test("without WebAssembly, the plain version takes over", () => {
  const file = new URL("../../build/numerics/cross-product.js", import.meta.url);
  const script = `delete globalThis.WebAssembly;
    const { crossProduct } = await import(${JSON.stringify(file)});
    console.log(crossProduct([1, 2].map((x) => new Float64Array(1000).fill(x))).join());`;
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", script]);
  expect(String(output).trim()).toBe("1000,2000,2000,4000");
});
