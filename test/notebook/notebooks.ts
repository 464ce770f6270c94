import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { KernelClient } from "../../src/notebook/kernel-client.js";

export const MAIN = resolve("dist/cli/main.js");

/** A notebook's JSON, from the code of each cell or the whole cell. */
export function notebookOf(...cells) {
  return JSON.stringify({
    nbformat: 4,
    nbformat_minor: 5,
    metadata: {},
    cells: cells.map((cell) => ({
      cell_type: "code",
      metadata: {},
      outputs: [],
      execution_count: null,
      ...(typeof cell === "string" ? { source: cell } : cell),
    })),
  });
}

export function codeCells(file) {
  return JSON.parse(readFileSync(file, "utf8")).cells.filter((cell) => cell.cell_type === "code");
}

/** Starts the command; `done` gives its exit code and what it printed. */
export function lacuna(args, { main = MAIN, env = {} } = {}) {
  const child = spawn(process.execPath, [main, ...args], { env: { ...process.env, ...env } });
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (s) => (printed[name] += s));
  return { child, done: once(child, "close").then(([status]) => ({ status, ...printed })) };
}

/** A kernel, with `run` to execute a cell and collect its outputs. */
export async function startKernel(folder) {
  const client = await KernelClient.start(folder);
  let current = { outputs: [], onOutput: () => {} };
  client.onMessage(({ header: { msg_type: type }, content }) => {
    if (/^(status|execute_input)$|_reply$/.test(type)) return;
    current.outputs.push({ type, ...content });
    current.onOutput(current.outputs.at(-1));
  });
  await client.ready();
  const run = async (code, onOutput = () => {}) => {
    const outputs = [];
    current = { outputs, onOutput };
    const reply = await client.request("execute_request", { code });
    return { ...reply, outputs, text: outputs.at(-1)?.data?.["text/plain"] };
  };
  return { client, run };
}
