// Runs cells one after another on tslab's executor. It takes over the process's standard streams.
import { StringDecoder } from "node:string_decoder";
import { setImmediate } from "node:timers/promises";
import type { Executor } from "tslab/dist/executor.js";
import { setDefaultProgress } from "../runner/progress-listener.js";
import type { runStudy } from "../runner/run-study.js";
import { outputOf, piecesOf } from "./bundle.js";
import { type CellError, cellError, Interrupted, scriptName } from "./cell-error.js";
import { cellCompiler } from "./compiler.js";
import { setDisplay } from "./display.js";
import { provideModules } from "./module-lookup.js";
import { Outbox, type Publish } from "./outbox.js";
import { ProgressBar } from "./progress-bar.js";
import { requireFromTslab } from "./tslab.js";

export class Session {
  readonly executor: Executor;
  /** The number that Jupyter shows beside the latest cell. */
  count = 0;
  private readonly outbox = new Outbox();
  private readonly studies = new Set<Promise<unknown>>();
  private readonly bars: ProgressBar[] = [];
  private readonly drawings: Promise<unknown>[] = [];
  private interruption = new AbortController();
  private stopWaiting: (reason: Interrupted) => void = () => {};
  /** What tslab reported while it ran the current cell. */
  private outcome: { value?: unknown; thrown?: unknown } = {};

  constructor(folder: string) {
    const compiler = cellCompiler(folder, () => scriptName(this.count));
    const tslab: typeof import("tslab/dist/executor.js") = requireFromTslab("./executor.js");
    this.executor = tslab.createExecutor(
      folder,
      { node: compiler, browser: compiler, close: compiler.close },
      {
        log: (value) => (this.outcome.value = value),
        // Several arguments are a message about a cell that tslab keeps as a module.
        error: (...parts) =>
          parts.length > 1 ? console.error(...parts) : (this.outcome.thrown = parts[0]),
      },
    );
    provideModules<{ runStudy: typeof runStudy }>((library) => ({
      ...library,
      runStudy: this.interruptible(library.runStudy),
    }));
    this.captureOutput();
  }

  /** Runs a cell, publishing its outputs, and returns its error if it has one. */
  async execute(code: string, publish: Publish): Promise<CellError | undefined> {
    this.outbox.redirect(publish);
    this.outbox.send("execute_input", { code, execution_count: ++this.count });
    let error: CellError | undefined;
    try {
      await this.evaluate(code);
    } catch (thrown) {
      const inLoop = (thrown as { code?: unknown })?.code === "ERR_SCRIPT_EXECUTION_INTERRUPTED";
      if (inLoop) this.interrupt();
      // Studies release their stores before the cell ends, unless it is interrupted again.
      if (inLoop || thrown instanceof Interrupted)
        await this.untilInterrupted(Promise.allSettled(this.studies)).catch(() => {});
      for (const bar of this.bars) bar.stop();
      error = cellError(inLoop ? new Interrupted() : thrown, this.count);
    }
    this.bars.length = 0;
    this.drawings.length = 0;
    // Warnings and unhandled rejections arrive a moment after the code that caused them.
    await setImmediate();
    if (error) this.outbox.send("error", error);
    await this.outbox.drained();
    return error;
  }

  interrupt(): void {
    this.interruption.abort(new Interrupted());
    this.interruption = new AbortController();
    this.stopWaiting(new Interrupted());
  }

  private untilInterrupted<T>(work: T | Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.stopWaiting = reject;
      Promise.resolve(work).then(resolve, reject);
    });
  }

  private async evaluate(code: string): Promise<void> {
    const outcome: Session["outcome"] = (this.outcome = {});
    try {
      if (!(await this.untilInterrupted(this.executor.execute(code)))) throw outcome.thrown;
    } catch (thrown) {
      // tslab must stop waiting too, or the abandoned cell's names would replace later ones.
      this.executor.interrupt();
      throw thrown;
    }
    const value = await this.untilInterrupted(outcome.value);
    if (value !== undefined) {
      const [first, ...rest] = piecesOf(value);
      const output = await outputOf(first);
      this.outbox.send("execute_result", { execution_count: this.count, ...output });
      for (const piece of rest) this.show(piece);
    }
    await Promise.all(this.drawings);
  }

  private show(value: unknown): void {
    const output = outputOf(value);
    if (output instanceof Promise) this.drawings.push(output);
    this.outbox.send("display_data", output);
  }

  private interruptible(run: typeof runStudy): typeof runStudy {
    return async (study, options = {}) => {
      const signals = [this.interruption.signal, ...(options?.signal ? [options.signal] : [])];
      const running = run(study, { ...options, signal: AbortSignal.any(signals) });
      this.studies.add(running);
      return running.finally(() => this.studies.delete(running));
    };
  }

  private captureOutput(): void {
    const { outbox } = this;
    for (const name of ["stdout", "stderr"] as const) {
      const decoder = new StringDecoder();
      process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
        outbox.write(name, typeof chunk === "string" ? chunk : decoder.write(chunk));
        const done = rest.at(-1);
        if (typeof done === "function") process.nextTick(done);
        return true;
      };
    }
    process.removeAllListeners("warning");
    process.on("warning", ({ message }) => outbox.write("stderr", `warning: ${message}\n`));
    process.on("uncaughtException", (thrown) => {
      const { ename, evalue } = cellError(thrown, this.count);
      if (!(thrown instanceof Interrupted))
        outbox.write("stderr", `${ename} in code that no cell awaited: ${evalue}\n`);
    });
    setDisplay((value) => this.show(value));
    setDefaultProgress((title) => {
      const bar = new ProgressBar(outbox, title);
      this.bars.push(bar);
      return (progress) => bar.update(progress);
    });
  }
}
