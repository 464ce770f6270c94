import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { dirname } from "node:path";
import { InputError } from "../numerics/errors.js";

const HEARTBEAT_MS = 30_000;
/** Another machine's process cannot be asked whether it lives, so its lock expires instead. */
const EXPIRY_MS = 10 * 60_000;
/** A lock with nothing in it yet is being written, or its writer died at once. */
const EMPTY_EXPIRY_MS = 2000;

const held = new Set<string>();

/** On Linux, when a process started, which tells it from a later one with its number; "" if it has ended. */
function startOf(pid: number): string | undefined {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8")
      .replace(/^.*\) /s, "")
      .split(" ");
    return fields[0] === "Z" ? "" : fields[19];
  } catch {
    return undefined;
  }
}

function isAlive(pid: number, started?: string): boolean {
  const now = startOf(pid);
  if (now !== undefined) return now !== "" && (started ?? now) === now;
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Who holds the lock, or undefined if it is stale. */
function holder(path: string): string | undefined {
  const age = Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
  try {
    const { pid, host, started } = JSON.parse(readFileSync(path, "utf8"));
    const live =
      host !== hostname()
        ? age < EXPIRY_MS
        : pid === process.pid
          ? held.has(path)
          : isAlive(pid, started);
    return live ? `process ${pid} on ${host}` : undefined;
  } catch {
    return age < EMPTY_EXPIRY_MS ? "a process that is just starting" : undefined;
  }
}

/** Takes the lock file at an absolute path, clearing it if its holder is gone. Returns its release. */
export function takeLock(path: string): () => void {
  for (;;) {
    try {
      writeFileSync(
        path,
        JSON.stringify({ pid: process.pid, host: hostname(), started: startOf(process.pid) }),
        { flag: "wx" },
      );
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
    const who = holder(path);
    if (who)
      throw new InputError(
        dirname(path),
        `Another run is using this store (${who}).`,
        "Wait for it, or choose another output folder.",
      );
    rmSync(path, { force: true });
  }
  held.add(path);
  const heartbeat = setInterval(() => {
    if (statSync(path, { throwIfNoEntry: false })) utimesSync(path, new Date(), new Date());
  }, HEARTBEAT_MS).unref();
  const release = (): void => {
    clearInterval(heartbeat);
    process.off("exit", release);
    held.delete(path);
    rmSync(path, { force: true });
  };
  process.on("exit", release);
  return release;
}
