import { randomUUID } from "node:crypto";
import { escapeHtml } from "../report/html.js";
import { duration } from "../report/numbers.js";
import type { Progress } from "../runner/schedule.js";
import type { Outbox } from "./outbox.js";

function barBundle(title: string, progress: Progress, stopped: boolean): Record<string, string> {
  const { done, total, secondsLeft } = progress;
  const count = `${done.toLocaleString("en-US")} of ${total.toLocaleString("en-US")} method replicates`;
  // A finished bar holds no time, so that a saved notebook is the same after every run.
  const left =
    done === total || secondsLeft === undefined
      ? ""
      : `, about ${duration(Math.max(secondsLeft, 1))} left`;
  const text = count + (stopped ? ", stopped" : left);
  const fill = `width:${Math.floor((100 * done) / total)}%;height:8px;background-color:#0072b2`;
  const track = "display:inline-block;width:200px;margin-right:10px;background-color:#d8dde3";
  return {
    "text/plain": `${title}: ${text}`,
    "text/html": `<div title="${escapeHtml(title)}"><div style="${track}"><div style="${fill}"></div></div>${text}</div>`,
  };
}

/** One output that is redrawn as a study advances. */
export class ProgressBar {
  private readonly outbox: Outbox;
  private readonly title: string;
  private readonly id = randomUUID();
  private last?: Progress;

  constructor(outbox: Outbox, title: string) {
    this.outbox = outbox;
    this.title = title;
  }

  update(progress: Progress, stopped: boolean = false): void {
    this.outbox.send(this.last ? "update_display_data" : "display_data", {
      data: barBundle(this.title, progress, stopped),
      metadata: {},
      transient: { display_id: this.id },
    });
    this.last = progress;
  }

  /** Takes the time left off the bar of a run that did not finish. */
  stop(): void {
    if (this.last && this.last.done < this.last.total) this.update(this.last, true);
  }
}
