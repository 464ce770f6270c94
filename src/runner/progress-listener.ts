import type { Progress } from "./schedule.js";

type ListenerFactory = (title: string) => ((progress: Progress) => void) | undefined;

let factory: ListenerFactory | undefined;

/** Sets who hears of the progress of runs that name no listener, as a notebook's kernel does. */
export function setDefaultProgress(next: ListenerFactory | undefined): void {
  factory = next;
}

export function progressListener(title: string): ReturnType<ListenerFactory> {
  return factory?.(title);
}
