/** Bad input: names the place, the cause and the remedy. Commands exit with 2 on it. */
export class InputError extends Error {
  override readonly name: string = "InputError";
  readonly place: string;
  readonly reason: string;
  readonly remedy: string;

  constructor(place: string, reason: string, remedy: string) {
    super(`${place}: ${reason} ${remedy}`);
    this.place = place;
    this.reason = reason;
    this.remedy = remedy;
  }

  /** The same error, placed inside something larger, such as a method or a file. */
  within(place: string): InputError {
    return new InputError(`${place}, ${this.place}`, this.reason, this.remedy);
  }
}

/** Valid input on which a method has no answer. Commands exit with 1; studies count a failure. */
export class FitError extends Error {
  override readonly name: string = "FitError";
}

/** Something a method did or found that the analyst should know about. */
export interface Diagnostic {
  readonly level: "note" | "warning";
  /** A stable kebab-case name for the kind of event, such as `dropped-predictor`. */
  readonly code: string;
  readonly message: string;
  readonly column?: string;
}

/** A diagnostic that leaves the result trustworthy. */
export function note(code: string, message: string, column?: string): Diagnostic {
  return { level: "note", code, message, ...(column === undefined ? {} : { column }) };
}

/** A diagnostic that casts doubt on the result. */
export function warning(code: string, message: string, column?: string): Diagnostic {
  return { ...note(code, message, column), level: "warning" };
}

/** Drops repeats, which arise when one event recurs in every imputation or estimand. */
export function distinctDiagnostics(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  if (diagnostics.length < 2) return [...diagnostics];
  return [...new Map(diagnostics.map((entry) => [entry.message, entry])).values()];
}

/** The message of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
