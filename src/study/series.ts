// The replicates of one method in one scenario, and the blocks in which they arrive.
import type { Diagnostic } from "../numerics/errors.js";
import { FIELDS, type Field, type Outcomes } from "./metrics.js";
import type { Measure } from "./monte-carlo.js";
import type { MethodOutcome } from "./replicate.js";

export interface Failure {
  readonly replicate: number;
  readonly estimand: string;
  readonly message: string;
}

/** A kind of diagnostic, with the message of its first occurrence. */
export interface Occurrence extends Pick<Diagnostic, "level" | "code" | "message"> {
  readonly replicate: number;
}

/** Consecutive replicates of one series. */
export interface Block {
  /** The first replicate, counted from 1. */
  readonly from: number;
  readonly count: number;
  readonly outputs: readonly string[];
  readonly fields: readonly string[];
  readonly failures: readonly Failure[];
  readonly occurrences: readonly Occurrence[];
  readonly seconds: number;
  /** A failure by a time limit or a lost thread, which a later run tries again. */
  readonly provisional?: boolean;
  /** Runs of `count` numbers: one per output and field, then a run of 0 or 1 per occurrence. */
  readonly values: Float64Array;
}

/** The field that holds the estimate of one completed dataset. Readers skip fields that they lack. */
function memberField(index: number): string {
  return `imputation ${index + 1}`;
}

export function toBlock(from: number, outcomes: readonly MethodOutcome[], seconds: number): Block {
  const count = outcomes.length;
  const outputs = new Map<string, number>();
  const occurrences = new Map<string, Occurrence>();
  let members = 0;
  outcomes.forEach(({ estimates, diagnostics }, k) => {
    for (const { estimand, ensemble } of estimates) {
      if (!outputs.has(estimand)) outputs.set(estimand, outputs.size);
      if (ensemble) members = Math.max(members, ensemble.length);
    }
    for (const { level, code, message } of diagnostics) {
      if (!occurrences.has(code))
        occurrences.set(code, { level, code, message, replicate: from + k });
    }
  });
  const codes = [...occurrences.keys()];
  const fields = [...FIELDS, ...Array.from({ length: members }, (_, m) => memberField(m))];
  const numbers = outputs.size * fields.length * count;
  const values = new Float64Array(numbers + codes.length * count).fill(Number.NaN, 0, numbers);
  outcomes.forEach(({ estimates, diagnostics }, k) => {
    for (const entry of estimates) {
      const start = (outputs.get(entry.estimand) as number) * fields.length;
      for (let f = 0; f < FIELDS.length; f++) values[(start + f) * count + k] = entry[FIELDS[f]];
      entry.ensemble?.forEach((x, m) => void (values[(start + FIELDS.length + m) * count + k] = x));
    }
    for (const { code } of diagnostics) values[numbers + codes.indexOf(code) * count + k] = 1;
  });
  const failures = outcomes.flatMap((outcome, k) =>
    outcome.failures.map((failure) => ({ replicate: from + k, ...failure })),
  );
  return {
    from,
    count,
    outputs: [...outputs.keys()],
    fields,
    failures,
    occurrences: [...occurrences.values()],
    seconds,
    values,
  };
}

/** Holds replicates 1 to `replications`. Blocks may come in any order; the first copy counts. */
export class Series {
  readonly replications: number;
  /** 1 for each replicate that has arrived, at index replicate − 1. */
  readonly present: Uint8Array;
  done = 0;
  seconds = 0;
  /** The number of blocks, and the sum of each one's squared seconds over its replicates. */
  private readonly timing = { blocks: 0, squares: 0 };
  private readonly byOutput = new Map<string, Outcomes>();
  private readonly failed: Failure[] = [];
  private readonly occurred = new Map<string, Occurrence & { count: number }>();

  constructor(replications: number) {
    this.replications = replications;
    this.present = new Uint8Array(replications);
  }

  lacksAnyOf({ from, count }: Block): boolean {
    return this.present.subarray(from - 1, from - 1 + count).includes(0);
  }

  add(block: Block): void {
    const { from, count, values, fields } = block;
    const fresh: number[] = [];
    for (let k = 0; k < count && from + k <= this.replications; k++)
      if (!this.present[from + k - 1]) fresh.push(k);
    if (fresh.length === 0) return;
    for (const failure of block.failures) {
      if (this.present[failure.replicate - 1] === 0) this.failed.push(failure);
    }
    block.outputs.forEach((output, o) => {
      const outcomes = this.outcomes(output);
      const copy = (field: string, into: Float64Array): void => {
        const start = (o * fields.length + fields.indexOf(field)) * count;
        for (const k of fresh) into[from + k - 1] = values[start + k];
      };
      for (const field of FIELDS) if (fields.includes(field)) copy(field, outcomes[field]);
      const ensemble = [...(outcomes.ensemble ?? [])];
      for (let m = 0; fields.includes(memberField(m)); m++)
        copy(memberField(m), (ensemble[m] ??= this.blank()));
      this.byOutput.set(output, ensemble.length > 0 ? { ...outcomes, ensemble } : outcomes);
    });
    block.occurrences.forEach((occurrence, c) => {
      const start = (block.outputs.length * fields.length + c) * count;
      const before = this.occurred.get(occurrence.code);
      const first = before && before.replicate < occurrence.replicate ? before : occurrence;
      const total = fresh.reduce((sum, k) => sum + values[start + k], before?.count ?? 0);
      if (total > 0) this.occurred.set(occurrence.code, { ...first, count: total });
    });
    for (const k of fresh) this.present[from + k - 1] = 1;
    this.done += fresh.length;
    this.seconds += (block.seconds * fresh.length) / count;
    this.timing.blocks++;
    this.timing.squares += (block.seconds / count) ** 2 * fresh.length;
  }

  /** Seconds per replicate, with an error from their spread between blocks. */
  cost(): Measure {
    const value = this.seconds / this.done;
    const { blocks, squares } = this.timing;
    return { value, mcse: Math.sqrt(Math.max(squares / this.done - value ** 2, 0) / (blocks - 1)) };
  }

  clear(): void {
    this.present.fill(0);
    this.done = this.seconds = this.timing.blocks = this.timing.squares = this.failed.length = 0;
    this.byOutput.clear();
    this.occurred.clear();
  }

  private blank(): Float64Array {
    return new Float64Array(this.replications).fill(Number.NaN);
  }

  /** All NaN for an output that no replicate produced. */
  outcomes(output: string): Outcomes {
    return (
      this.byOutput.get(output) ??
      (Object.fromEntries(FIELDS.map((field) => [field, this.blank()])) as Record<
        Field,
        Float64Array
      >)
    );
  }

  /** The outputs of one estimand, in an order that does not depend on how the blocks arrived. */
  outputsOf(estimand: string, order: readonly string[] = []): string[] {
    const own = [...this.byOutput].filter(
      ([output, { estimate }]) =>
        (output === estimand || output.startsWith(`${estimand}.`)) &&
        estimate.some(Number.isFinite),
    );
    const others = own.map(([output]) => output).filter((output) => !order.includes(output));
    const all = [...order, ...others.sort()];
    return all.length > 0 ? all : [estimand];
  }

  failures(): Failure[] {
    return this.failed.toSorted((a, b) => a.replicate - b.replicate);
  }

  /** Each kind of diagnostic, with the number of replicates that raised it. */
  occurrences(): (Occurrence & { count: number })[] {
    return [...this.occurred.values()].sort((a, b) => (a.code < b.code ? -1 : 1));
  }
}
