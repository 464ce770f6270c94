// Joins the modules of build/ into the few files of dist/. Loading them one by one would double the
// time that every command and every worker thread takes to start.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "rolldown";

const ENTRIES = [
  "index",
  "cli/main",
  "runner/worker",
  "notebook/kernel-main",
  "io/parquet-decoder",
];

/** Files that would not change are left alone, so that a build does not disturb a running study. */
export async function bundle() {
  const { output } = await build({
    input: Object.fromEntries(ENTRIES.map((entry) => [entry, `build/${entry}.js`])),
    platform: "node",
    external: (id, importer) => importer !== undefined && /^(@|[a-z][\w-]*(\/|$)|node:)/.test(id),
    // As deep as the modules that find the package's files from their own place.
    output: { chunkFileNames: "chunks/[name].js" },
    write: false,
  });
  const files = new Map(output.map(({ fileName, code }) => [join("dist", fileName), code]));
  for (const name of readdirSync("dist", { recursive: true }))
    if (name.endsWith(".js") && !files.has(join("dist", name))) rmSync(join("dist", name));
  for (const [file, code] of files) {
    if (existsSync(file) && readFileSync(file, "utf8") === code) continue;
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, code);
  }
}
