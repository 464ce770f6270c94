import { parentPort } from "node:worker_threads";
import { METHODS } from "../methods/registry.js";
import { type InputError, messageOf } from "../numerics/errors.js";
import type { Reply, Request } from "./messages.js";

const TASKS = new Map(
  METHODS.flatMap((method) => method.tasks ?? []).map((task) => [task.name, task]),
);

async function answer(request: Request): Promise<unknown> {
  const task = TASKS.get(request.name);
  if (!task) throw new Error(`No method lists the task "${request.name}".`);
  return task.run(request.input as never);
}

parentPort?.on("message", async (request: Request) => {
  const reply = (message: Reply): void => parentPort?.postMessage(message);
  try {
    reply({ value: await answer(request) });
  } catch (error) {
    const { name, stack, place, reason, remedy } = Object(error) as InputError;
    reply({ error: { name, message: messageOf(error), stack, place, reason, remedy } });
  }
});
