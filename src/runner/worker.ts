import { parentPort } from "node:worker_threads";
import { z } from "zod";
import { libraryOf } from "../methods/extensions.js";
import { METHODS } from "../methods/registry.js";
import { type InputError, messageOf } from "../numerics/errors.js";
import { StudySource } from "../study/source.js";
import { Study } from "../study/study.js";
import { computeChunk } from "./chunk.js";
import type { Reply, Request, SentStudy } from "./messages.js";
import { loadPlugins } from "./plugins.js";

const TASKS = new Map(
  METHODS.flatMap((method) => method.tasks ?? []).map((task) => [task.name, task]),
);

let current: { readonly id: string; readonly study: Study } | undefined;

async function studyOf(sent: SentStudy): Promise<Study> {
  if (current?.id === sent.id) return current.study;
  const { extensions } = await loadPlugins(sent.pluginFiles);
  // The study names these methods, so they must exist here, though they are never run here.
  const elsewhere = sent.localMethods.map((method) => ({
    ...method,
    summary: "",
    options: z.looseObject({}),
    run(): never {
      throw new Error(`${method.name} can run only on the main thread.`);
    },
  }));
  // Imported only when needed, so that workers start sooner.
  const data = await Promise.all(
    sent.dataFiles.map(async (file) => (await import("./data-file.js")).readDataFile(file)),
  );
  const study = new Study(
    new StudySource(sent.text, sent.file),
    libraryOf([...extensions, ...elsewhere]),
    sent.seed,
    data,
  );
  current = { id: sent.id, study };
  return study;
}

async function answer(request: Request): Promise<unknown> {
  if (request.kind === "chunk") {
    return computeChunk(
      (await studyOf(request.study)).plan(request.chunk.scenario),
      request.chunk,
      request.position,
    );
  }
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
