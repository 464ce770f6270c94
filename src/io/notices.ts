import type { Diagnostic } from "../numerics/errors.js";

export type Report = (diagnostic: Diagnostic) => void;

/** Where diagnostics go when nobody asks for them: notes are dropped, warnings never. */
export function emitWarnings({ level, code, message }: Diagnostic): void {
  if (level === "warning") process.emitWarning(message, { type: "LacunaWarning", code });
}
