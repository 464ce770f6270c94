// The kernel's process: `node kernel-main.js CONNECTION_FILE`, started in the notebook's folder.
import { readFileSync, writeSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { messageOf } from "../numerics/errors.js";
import { serve } from "./kernel-server.js";
import { Session } from "./session.js";

/** On a thread of its own, so that even a cell in an endless loop cannot outlive its launcher. */
const WATCHDOG = `
  const parent = require("node:worker_threads").workerData;
  setInterval(() => process.ppid === parent || process.kill(process.pid, "SIGKILL"), 500);
`;

async function main(connectionFile: string): Promise<void> {
  // Jupyter sets this unless the kernel is meant to be independent.
  if (process.env.JPY_PARENT_PID)
    new Worker(WATCHDOG, { eval: true, workerData: process.ppid }).unref();
  const connection = JSON.parse(readFileSync(connectionFile, "utf8"));
  const session = new Session(process.cwd());
  process.on("SIGINT", () => session.interrupt());
  await serve(connection, session);
}

main(process.argv[2]).then(
  () => process.exit(0),
  (thrown) => {
    writeSync(2, `The kernel failed: ${messageOf(thrown)}\n`);
    process.exit(1);
  },
);
