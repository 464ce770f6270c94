// Computes the replicates that the series lack, in chunks, on the pool or on this thread.
import { setImmediate } from "node:timers/promises";
import type { Block } from "../study/series.js";
import { type Chunk, computeChunk } from "./chunk.js";
import type { LoadedStudy } from "./load-study.js";
import type { SentStudy } from "./messages.js";
import { extensionKey } from "./plugins.js";
import { inLanes, POOL } from "./pool.js";
import { digest, distinctUnits, type Unit } from "./work.js";

/** Counted in replicates of one method. */
export interface Progress {
  readonly done: number;
  readonly total: number;
  /** Absent until every kind of work has been timed. */
  readonly secondsLeft?: number;
}

export interface Schedule {
  readonly workers: number;
  readonly signal?: AbortSignal;
  onBlock?(unit: Unit, block: Block): void;
  onProgress?(progress: Progress): void;
}

/** Long enough to hide the cost of a message, short enough to lose little to an interruption. */
const CHUNK_SECONDS = 0.1;
const LARGEST_CHUNK = 1000;

/** The unclaimed work of one scenario. */
class Backlog {
  private readonly units: readonly Unit[];
  private readonly end: number;
  private next = 1;
  private size = 1;

  constructor(units: readonly Unit[]) {
    this.units = units;
    this.end = units.reduce((most, { series }) => Math.max(most, series.replications), 0);
  }

  /** The next run of replicates that the same methods lack; `share` leaves work for other lanes. */
  claim(share: number): { chunk: Chunk; units: Unit[] } | undefined {
    const lacks = ({ series }: Unit, replicate: number): boolean =>
      series.present[replicate - 1] === 0;
    while (this.next <= this.end && !this.units.some((unit) => lacks(unit, this.next))) this.next++;
    if (this.next > this.end) return undefined;
    const from = this.next;
    const most = Math.min(this.size, Math.ceil((this.end - from + 1) * share));
    const alike = (unit: Unit): boolean => lacks(unit, this.next) === lacks(unit, from);
    do this.next++;
    while (this.next - from < most && this.units.every(alike));
    const units = this.units.filter((unit) => lacks(unit, from));
    return {
      units,
      chunk: {
        scenario: units[0].scenario,
        methods: units.map(({ planned }) => planned.label),
        from,
        count: this.next - from,
      },
    };
  }

  timed(count: number, seconds: number): void {
    this.size = Math.max(
      1,
      Math.min(Math.floor((count * CHUNK_SECONDS) / seconds), 8 * this.size, LARGEST_CHUNK),
    );
  }
}

function backlogsOf(units: readonly Unit[]): Backlog[] {
  const byScenario = new Map<number, Unit[]>();
  for (const unit of units)
    if (!byScenario.get(unit.scenario)?.push(unit)) byScenario.set(unit.scenario, [unit]);
  return [...byScenario.values()].map((own) => new Backlog(own));
}

function sendable({ study, plugins, dataFile }: LoadedStudy): SentStudy | undefined {
  const inline = plugins.extensions.filter(
    (extension) => !plugins.hashes.has(extensionKey(extension)),
  );
  const methods = inline.flatMap((extension) =>
    "run" in extension ? (study.library.methods.get(extension.name) ?? []) : [],
  );
  // A worker cannot even read a study that names a generator or estimand it does not have.
  if (methods.length < inline.length) return undefined;
  const localMethods = [...new Set(methods)].map(({ name, validFor }) => ({ name, validFor }));
  const sent = {
    text: study.source.text,
    file: study.source.file,
    seed: study.seed,
    dataFile,
    pluginFiles: plugins.files,
    localMethods,
  };
  return { ...sent, id: digest([sent, [...plugins.hashes]]) };
}

function progressOf(units: readonly Unit[], lanes: number): Progress {
  let [done, total, seconds] = [0, 0, 0];
  const timed = units.filter(({ series }) => series.done > 0);
  const typical =
    timed.reduce((sum, { series }) => sum + series.seconds / series.done, 0) / timed.length;
  for (const { series } of units) {
    done += series.done;
    total += series.replications;
    seconds +=
      (series.replications - series.done) *
      (series.done > 0 ? series.seconds / series.done : typical);
  }
  return { done, total, secondsLeft: Number.isNaN(seconds) ? undefined : seconds / lanes };
}

/** Fills every unit's series. Scenarios take turns, so the time left is known early. */
export async function fillSeries(
  loaded: LoadedStudy,
  all: readonly Unit[],
  schedule: Schedule,
): Promise<void> {
  const units = distinctUnits(all);
  const { workers, signal, onBlock, onProgress } = schedule;
  const study = workers > 1 ? sendable(loaded) : undefined;
  const here = backlogsOf(units.filter(({ local }) => local || !study));
  const pooled = backlogsOf(units.filter(({ local }) => !local && study));
  const lanes = pooled.length > 0 ? workers : 1;
  let reported = -Infinity;
  const report = (force: boolean): void => {
    if (!onProgress || (!force && performance.now() - reported < 100)) return;
    reported = performance.now();
    onProgress(progressOf(units, lanes));
  };
  const started = new Set<Backlog>();
  const drain = async (
    queue: Backlog[],
    compute: (chunk: Chunk) => Promise<Block[]>,
    failed: () => boolean,
  ): Promise<void> => {
    for (let backlog = queue.shift(); backlog && !failed(); backlog = queue.shift()) {
      signal?.throwIfAborted();
      const claimed = backlog.claim(queue.length < lanes ? 1 / lanes : 1);
      if (!claimed) continue;
      // After its first turn, a scenario with fixed populations runs to its end while they are cached.
      const keepsTurn = loaded.study.population?.count !== undefined && started.has(backlog);
      started.add(backlog);
      queue[keepsTurn ? "unshift" : "push"](backlog);
      const blocks = await compute(claimed.chunk);
      backlog.timed(
        claimed.chunk.count,
        blocks.reduce((sum, block) => sum + block.seconds, 0),
      );
      claimed.units.forEach((unit, k) => {
        onBlock?.(unit, blocks[k]);
        unit.series.add(blocks[k]);
      });
      report(false);
    }
  };
  const onThisThread = async (chunk: Chunk): Promise<Block[]> => {
    await setImmediate();
    return computeChunk(loaded.study.plan(chunk.scenario), chunk);
  };
  report(true);
  const onPool = (chunk: Chunk): Promise<Block[]> =>
    POOL.run({ kind: "chunk", study: study as SentStudy, chunk });
  await inLanes(lanes + 1, (lane, failed) =>
    lane < lanes ? drain(pooled, onPool, failed) : drain(here, onThisThread, failed),
  );
  report(true);
}
