// How Jupyter finds and starts the kernel.
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { writeAtomically } from "../io/atomic-write.js";

export const KERNEL_NAME = "lacuna";
export const KERNEL_LABELS = { display_name: "Lacuna (TypeScript)", language: "typescript" };

export const LANGUAGE_INFO = {
  // The classic notebook reads `name` and `typescript`; JupyterLab reads `mode`.
  codemirror_mode: { mode: "typescript", name: "javascript", typescript: true },
  file_extension: ".ts",
  mimetype: "text/typescript",
  name: "typescript",
  pygments_lexer: "typescript",
};

// Through dist/, so that the path also holds when the sources are run directly.
export const KERNEL_FILE: string = fileURLToPath(
  new URL("../../dist/notebook/kernel-main.js", import.meta.url),
);

function userDataFolder(): string {
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === "darwin") return join(homedir(), "Library", "Jupyter");
  if (process.platform === "win32")
    return APPDATA ? join(APPDATA, "jupyter") : join(homedir(), ".jupyter", "data");
  return join(XDG_DATA_HOME || join(homedir(), ".local", "share"), "jupyter");
}

/** Registers this copy of Lacuna, for the user or under an environment's prefix. Returns where. */
export function installKernel(prefix?: string): string {
  const data = prefix === undefined ? userDataFolder() : join(prefix, "share", "jupyter");
  const folder = resolve(data, "kernels", KERNEL_NAME);
  const spec = { argv: [process.execPath, KERNEL_FILE, "{connection_file}"], ...KERNEL_LABELS };
  writeAtomically(join(folder, "kernel.json"), `${JSON.stringify(spec, null, 2)}\n`);
  return folder;
}
