import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../numerics/errors.js";
import { fileError } from "./file-error.js";

/** Small pieces are gathered to this many characters before each system call. */
const BATCH = 1 << 16;

type Contents = string | Uint8Array | Iterable<string> | Iterable<Uint8Array>;

function writeAll(file: number, contents: Contents): void {
  if (typeof contents === "string" || contents instanceof Uint8Array) {
    fs.writeFileSync(file, contents);
    return;
  }
  let batch = "";
  for (const piece of contents) {
    if (typeof piece === "string") batch += piece;
    else fs.writeFileSync(file, piece);
    if (batch.length < BATCH) continue;
    fs.writeFileSync(file, batch);
    batch = "";
  }
  fs.writeFileSync(file, batch);
}

/**
 * Writes a file whole or not at all, through a temporary file beside it. Makes its folder if need
 * be. An existing file keeps its permissions, and a symbolic link keeps pointing at it.
 */
export function writeAtomically(path: string, contents: Contents): void {
  let temporary: string | undefined;
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) {
      const reason = existing.isDirectory() ? "This is a folder." : "This is not a regular file.";
      throw new InputError(path, reason, "Give the path of a file.");
    }
    if (existing) fs.accessSync(path, fs.constants.W_OK);
    const target = existing ? fs.realpathSync.native(path) : path;
    fs.mkdirSync(dirname(target), { recursive: true });
    const name = join(dirname(target), `.lacuna-${randomBytes(6).toString("hex")}.tmp`);
    const file = fs.openSync(name, "wx");
    temporary = name;
    try {
      if (existing) fs.fchmodSync(file, existing.mode);
      writeAll(file, contents);
      fs.fsyncSync(file);
    } finally {
      fs.closeSync(file);
    }
    fs.renameSync(temporary, target);
  } catch (thrown) {
    if (temporary) fs.rmSync(temporary, { force: true });
    throw fileError(path, thrown);
  }
}
