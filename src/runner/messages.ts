// What passes between the main thread and the workers: plain data only.
import type { Method } from "../methods/method.js";
import type { Chunk } from "./chunk.js";
import type { LoadedStudy } from "./load-study.js";

export interface TaskRequest {
  readonly kind: "task";
  readonly name: string;
  readonly input: unknown;
}

/** All that a worker needs to read the study for itself. */
export interface SentStudy {
  /** Changes whenever any of the rest, or a plugin's code, does. */
  readonly id: string;
  readonly text: string;
  readonly file?: string;
  readonly seed: number;
  readonly dataFiles: LoadedStudy["dataFiles"];
  readonly pluginFiles: readonly string[];
  /** Methods that exist only on the main thread, whose work stays there. */
  readonly localMethods: readonly Pick<Method, "name" | "validFor">[];
}

export interface ChunkRequest {
  readonly kind: "chunk";
  readonly study: SentStudy;
  readonly chunk: Chunk;
  /** Shared memory, in which the worker keeps its position. */
  readonly position: Int32Array;
}

export type Request = TaskRequest | ChunkRequest;

export interface SentError {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
  readonly place: string;
  readonly reason: string;
  readonly remedy: string;
}

export type Reply = { readonly value: unknown } | { readonly error: SentError };
