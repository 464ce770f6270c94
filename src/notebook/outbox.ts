// A kernel's outputs, sent in the order they were made although a chart takes time to draw.
import type { Content } from "./wire.js";

export type Publish = (type: string, content: Content) => void;

/** Jupyter drops the output of a kernel that sends 1,000 messages a second. */
const WRITES_PER_WINDOW = 20;
const WINDOW_MS = 100;

export class Outbox {
  private publish: Publish = () => {};
  private backlog?: Promise<void>;
  private held?: { name: string; text: string };
  private windowStart = 0;
  private writes = 0;

  /** Later outputs belong to another cell. */
  redirect(publish: Publish): void {
    this.flush();
    this.publish = publish;
  }

  /** Content that is rejected is skipped: the caller reports why. */
  send(type: string, content: Content | Promise<Content>): void {
    this.flush();
    const { publish, backlog } = this;
    if (!backlog && !(content instanceof Promise)) {
      publish(type, content);
      return;
    }
    const next = Promise.allSettled([content, backlog]).then(([ready]) => {
      if (ready.status === "fulfilled") publish(type, ready.value);
      if (this.backlog === next) this.backlog = undefined;
    });
    this.backlog = next;
  }

  /** Text goes at once, even from code that never yields, unless there is a flood of it. */
  write(name: "stdout" | "stderr", text: string): void {
    if (this.held?.name !== name) this.flush();
    const first = !this.held;
    this.held = { name, text: (this.held?.text ?? "") + text };
    if (performance.now() - this.windowStart > WINDOW_MS)
      [this.windowStart, this.writes] = [performance.now(), 0];
    if (++this.writes <= WRITES_PER_WINDOW) this.flush();
    else if (first) setTimeout(() => this.flush(), WINDOW_MS);
  }

  async drained(): Promise<void> {
    this.flush();
    await this.backlog;
  }

  private flush(): void {
    const { held } = this;
    this.held = undefined;
    if (held) this.send("stream", held);
  }
}
