import { SingleBar } from "cli-progress";
import { duration } from "../report/numbers.js";
import type { Progress } from "../runner/schedule.js";

/** Between plain lines, so that a log shows life without filling up. */
const LINE_INTERVAL_MS = 10_000;

export interface ProgressDisplay {
  update(progress: Progress): void;
  stop(): void;
}

function timeLeft({ secondsLeft }: Progress): string {
  return secondsLeft === undefined ? "" : `, about ${duration(Math.max(secondsLeft, 1))} left`;
}

function barDisplay(): ProgressDisplay {
  const format = "{bar} {percentage}%  {value} of {total}{left}";
  const bar = new SingleBar({
    format,
    stream: process.stderr,
    clearOnComplete: true,
    barsize: 30,
    barCompleteChar: "█",
    barIncompleteChar: "░",
    linewrap: true,
  });
  return {
    update(progress: Progress): void {
      const payload = { left: timeLeft(progress) };
      if (bar.isActive) bar.update(progress.done, payload);
      else bar.start(progress.total, progress.done, payload);
    },
    stop: () => bar.stop(),
  };
}

function lineDisplay(): ProgressDisplay {
  let last = -Infinity;
  return {
    update(progress: Progress): void {
      const { done, total } = progress;
      if (done === total || performance.now() - last < LINE_INTERVAL_MS) return;
      last = performance.now();
      process.stderr.write(
        `${Math.floor((100 * done) / total)}%: ${done} of ${total}${timeLeft(progress)}\n`,
      );
    },
    stop(): void {},
  };
}

/** A bar on a terminal, and plain lines in a log. */
export function progressDisplay(): ProgressDisplay {
  return process.stderr.isTTY && !process.env.CI ? barDisplay() : lineDisplay();
}
