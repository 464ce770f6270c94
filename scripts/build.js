// Compiles every file of assembly/ into one WebAssembly module in a source file, then src/ into
// build/, with its declarations in dist/, and then bundles build/ into dist/.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { bundle } from "./bundle.js";

const require = createRequire(import.meta.url);
const KERNEL_SOURCE = "assembly/";
const KERNEL_MODULE = "src/numerics/kernel.generated.ts";
const KERNEL_OPTIONS = { optimizeLevel: 3, runtime: "stub", enable: ["simd"], importMemory: true };

/** The compiler takes seconds to load, so it runs only when what it would be given has changed. */
async function buildKernel() {
  const files = readdirSync(KERNEL_SOURCE).filter((name) => name.endsWith(".ts"));
  const source = Object.fromEntries(
    files.sort().map((name) => [name, readFileSync(KERNEL_SOURCE + name, "utf8")]),
  );
  const inputs = [source, KERNEL_OPTIONS, require("assemblyscript/package.json").version];
  const hash = createHash("sha256").update(JSON.stringify(inputs)).digest("hex");
  const header = `// Generated from ${KERNEL_SOURCE} by scripts/build.js (${hash}).\n`;
  if (existsSync(KERNEL_MODULE) && readFileSync(KERNEL_MODULE, "utf8").startsWith(header)) return;
  const { compileString } = await import("assemblyscript/asc");
  const { error, stderr, binary } = await compileString(source, KERNEL_OPTIONS);
  if (error) {
    console.error(`${KERNEL_SOURCE} did not compile.\n${stderr}`);
    process.exit(1);
  }
  const bytes = `export const KERNEL_BYTES: readonly number[] = [${binary.join(", ")}];\n`;
  writeFileSync(KERNEL_MODULE, header + bytes);
}

await buildKernel();
// The compiler would not notice that its own output has been deleted.
if (!existsSync("dist/index.d.ts")) rmSync("build", { recursive: true, force: true });
try {
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc")], { stdio: "inherit" });
} catch {
  process.exit(1);
}
await bundle();
chmodSync("dist/cli/main.js", 0o755);
