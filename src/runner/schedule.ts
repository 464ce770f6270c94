// Computes the replicates that the series lack, in chunks, on the pool or on this thread.
import { setMaxListeners } from "node:events";
import { setImmediate } from "node:timers/promises";
import { InputError } from "../numerics/errors.js";
import { needsEnsemble } from "../study/metrics.js";
import type { Block } from "../study/series.js";
import { type Chunk, computeChunk } from "./chunk.js";
import type { LoadedStudy } from "./load-study.js";
import type { SentStudy } from "./messages.js";
import { extensionKey } from "./plugins.js";
import { inLanes } from "./pool.js";
import { supervise } from "./supervise.js";
import { digest, distinctUnits, type Unit } from "./work.js";

/** Counted in replicates of one method. */
export interface Progress {
  readonly done: number;
  readonly total: number;
  /** Absent in the first moments of a run. */
  readonly secondsLeft?: number;
}

type Share = (unit: Unit) => readonly [first: number, last: number];

export interface Schedule {
  readonly workers: number;
  /** Use a worker thread even when there is only one. */
  readonly isolated?: boolean;
  readonly timeout?: number;
  readonly signal?: AbortSignal;
  /** The replicates of each unit to compute. Default: all. */
  readonly share?: Share;
  /** Must add the block to the unit's series, which is all that the default does. */
  readonly deliver?: (unit: Unit, block: Block) => void;
  readonly onProgress?: (progress: Progress) => void;
}

/** Long enough to hide the cost of a message, short enough to lose little to an interruption. */
const CHUNK_SECONDS = 0.1;
const LARGEST_CHUNK = 1000;
/** Until then, starting threads and compiling would distort the time left. */
const WARM_UP_SECONDS = 1;

/** The unclaimed work of one scenario. */
class Backlog {
  readonly units: readonly Unit[];
  private readonly shares: readonly ReturnType<Share>[];
  private readonly end: number;
  private next = 1;
  private size = 1;

  constructor(units: readonly Unit[], share: Share) {
    this.units = units;
    this.shares = units.map(share);
    this.end = this.shares.reduce((most, [, last]) => Math.max(most, last), 0);
  }

  /** The next run of replicates that the same methods lack; `part` leaves work for other lanes. */
  claim(part: number): Chunk | undefined {
    const { units } = this;
    while (this.next <= this.end && !units.some((_, k) => this.lacks(k, this.next))) this.next++;
    if (this.next > this.end) return undefined;
    const from = this.next;
    const most = Math.min(this.size, Math.ceil((this.end - from + 1) * part));
    do this.next++;
    while (
      this.next - from < most &&
      units.every((_, k) => this.lacks(k, this.next) === this.lacks(k, from))
    );
    const methods = units.filter((_, k) => this.lacks(k, from)).map(({ planned }) => planned.label);
    return { scenario: units[0].scenario, methods, from, count: this.next - from };
  }

  unit(method: string): Unit {
    return this.units.find(({ planned }) => planned.label === method) as Unit;
  }

  timed(count: number, seconds: number): void {
    this.size = Math.max(
      1,
      Math.min(Math.floor((count * CHUNK_SECONDS) / seconds), 8 * this.size, LARGEST_CHUNK),
    );
  }

  private lacks(k: number, replicate: number): boolean {
    const [first, last] = this.shares[k];
    return (
      replicate >= first && replicate <= last && this.units[k].series.present[replicate - 1] === 0
    );
  }
}

function backlogsOf(units: readonly Unit[], share: Share): Backlog[] {
  const byScenario = new Map<number, Unit[]>();
  for (const unit of units)
    if (!byScenario.get(unit.scenario)?.push(unit)) byScenario.set(unit.scenario, [unit]);
  return [...byScenario.values()].map((own) => new Backlog(own, share));
}

function sendable({ study, plugins, dataFiles }: LoadedStudy): SentStudy | undefined {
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
    dataFiles,
    pluginFiles: plugins.files,
    localMethods,
  };
  return { ...sent, id: digest([sent, [...plugins.hashes]]) };
}

/**
 * Times per replicate, which may come from an earlier run, only weigh the kinds of work against each
 * other. The pace is this run's own, over `elapsed` seconds since each unit had `before` replicates.
 */
function progressOf(
  units: readonly Unit[],
  share: Share,
  before: readonly number[],
  elapsed: number,
): Progress {
  let [done, total, spent, left] = [0, 0, 0, 0];
  const timed = units.filter(({ series }) => series.done > 0);
  const typical =
    timed.reduce((sum, { series }) => sum + series.seconds / series.done, 0) / timed.length;
  for (const [k, unit] of units.entries()) {
    const { series } = unit;
    const [first, last] = share(unit);
    const count = last - first + 1;
    done += Math.min(series.done, count);
    total += count;
    const each = series.done > 0 ? series.seconds / series.done : typical;
    spent += (series.done - before[k]) * each;
    left += Math.max(count - series.done, 0) * each;
  }
  return {
    done,
    total,
    secondsLeft: spent > 0 && elapsed > WARM_UP_SECONDS ? (elapsed * left) / spent : undefined,
  };
}

/** Fills every unit's series. Scenarios take turns, so the time left is known early. */
export async function fillSeries(
  loaded: LoadedStudy,
  all: readonly Unit[],
  schedule: Schedule,
): Promise<void> {
  const units = distinctUnits(all);
  const { workers, timeout, signal, onProgress } = schedule;
  const {
    share = ({ series }) => [1, series.replications],
    deliver = ({ series }, block) => series.add(block),
  } = schedule;
  const study = workers > 1 || schedule.isolated || timeout ? sendable(loaded) : undefined;
  const here = backlogsOf(
    units.filter(({ local }) => local || !study),
    share,
  );
  const pooled = backlogsOf(
    units.filter(({ local }) => !local && study),
    share,
  );
  if (timeout && here.length > 0) {
    throw new InputError(
      "option timeout",
      "Code given inline runs on the main thread, which cannot be stopped.",
      "Put it in a plugin file.",
    );
  }
  const lanes = pooled.length > 0 ? workers : 1;
  const started = performance.now();
  const before = units.map(({ series }) => series.done);
  let reported = -Infinity;
  const report = (force: boolean): void => {
    if (!onProgress || (!force && performance.now() - reported < 100)) return;
    reported = performance.now();
    onProgress(progressOf(units, share, before, (reported - started) / 1000));
  };
  const begun = new Set<Backlog>();
  const drain = async (queue: Backlog[], failed: () => boolean): Promise<void> => {
    while (queue.length > 0 && !failed()) {
      signal?.throwIfAborted();
      const backlog = queue.shift() as Backlog;
      const claimed = backlog.claim(queue.length < lanes ? 1 / lanes : 1);
      if (!claimed) continue;
      const chunk = { ...claimed, ensemble: needsEnsemble(loaded.metrics) };
      // After its first turn, a scenario with fixed populations runs to its end while they are cached.
      const keepsTurn = loaded.study.population?.count !== undefined && begun.has(backlog);
      begun.add(backlog);
      queue[keepsTurn ? "unshift" : "push"](backlog);
      const receive = ({ methods, count }: Chunk, blocks: readonly Block[]): void => {
        const seconds = blocks.reduce((sum, block) => sum + block.seconds, 0);

        if (seconds > 0) backlog.timed(count, seconds);
        for (const [k, method] of methods.entries()) deliver(backlog.unit(method), blocks[k]);
        report(false);
      };
      if (queue === pooled && study) {
        const estimandsOf = (method: string): string[] =>
          backlog.unit(method).planned.estimands.map(({ label }) => label);
        await supervise(chunk, estimandsOf, { study, timeout, signal, deliver: receive });
      } else {
        await setImmediate();
        receive(chunk, await computeChunk(loaded.study.plan(chunk.scenario), chunk));
      }
    }
  };
  report(true);
  if (signal) setMaxListeners(0, signal);
  await inLanes(lanes + 1, (lane, failed) => drain(lane < lanes ? pooled : here, failed));
  report(true);
}
