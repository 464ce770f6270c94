import { type Diagnostic, InputError } from "../numerics/errors.js";
import { suggest } from "../numerics/suggest.js";
import { COLUMN_TYPES, type ColumnType, type Level } from "./column.js";

/** A column's type, with its levels in order if it is categorical. */
export interface Declaration {
  readonly type: ColumnType;
  readonly levels?: readonly Level[];
}

type Code = string | number;
/** Values for every column, or by column name. */
export type Codes = readonly Code[] | Readonly<Record<string, Code | readonly Code[]>>;

export interface DatasetOptions {
  /** Overrides the inferred types: `{ grade: { type: "ordinal", levels: ["low", "high"] } }`. */
  readonly types?: Readonly<Record<string, ColumnType | Declaration>>;
  /** Codes that mean missing, besides the usual tokens: `[-99]` or `{ age: [-99, 999] }`. */
  readonly missing?: Codes;
  /** Usual missing tokens that are real values here: `{ country: ["NA"] }`. */
  readonly notMissing?: Codes;
  /** The decimal mark of numbers written as text. Default: detected. */
  readonly decimal?: "." | ",";
  /** Receives every note and warning. Default: warnings go to `process.emitWarning`. */
  readonly onDiagnostic?: (diagnostic: Diagnostic) => void;
}

export const DATASET_OPTIONS = ["types", "missing", "notMissing", "decimal", "onDiagnostic"];

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

/** Refuses anything but an object whose keys are all known. */
export function checkKeys(options: unknown, known: readonly string[], place = "options"): void {
  if (!isRecord(options)) {
    throw new InputError(place, "This is not an object.", `Its keys are ${known.join(", ")}.`);
  }
  for (const key of Object.keys(options)) {
    if (known.includes(key)) continue;
    throw new InputError(`${place}.${key}`, "There is no such option.", suggest(key, known));
  }
}

/** Refuses an option that is given but not valid. */
export function checkOption(name: string, value: unknown, valid: boolean, wanted: string): void {
  if (value === undefined || valid) return;
  const shown = typeof value === "object" || typeof value === "string" ? "This value" : value;
  const subject = typeof value === "string" ? JSON.stringify(value) : String(shown);
  throw new InputError(`options.${name}`, `${subject} is not allowed.`, `Give ${wanted}.`);
}

function checkDeclaration(name: string, given: ColumnType | Declaration): void {
  const place = `options.types.${name}`;
  if (typeof given !== "string") checkKeys(given, ["type", "levels"], place);
  const { type, levels }: Declaration = typeof given === "string" ? { type: given } : given;
  if (!COLUMN_TYPES.includes(type)) {
    throw new InputError(place, `"${type}" is not a type.`, suggest(String(type), COLUMN_TYPES));
  }
  if (levels === undefined) return;
  if (!["binary", "ordinal", "nominal"].includes(type)) {
    throw new InputError(place, `A ${type} column has no levels.`, "Remove them.");
  }
  const valid =
    Array.isArray(levels) &&
    levels.length > 0 &&
    levels.every((x) => typeof x === "string" || typeof x === "boolean" || Number.isFinite(x)) &&
    new Set(levels.map(String)).size === levels.length;
  checkOption(`types.${name}.levels`, levels, valid, "a list that names each level once");
}

function validCodes(codes: unknown): boolean {
  if (!Array.isArray(codes) && !isRecord(codes)) return false;
  return Object.values(codes)
    .flat()
    .every((code) => typeof code === "string" || Number.isFinite(code));
}

/** Checks all that can be checked before the data are seen. */
export function checkDatasetOptions(options: DatasetOptions, known = DATASET_OPTIONS): void {
  checkKeys(options, known);
  const { types, decimal, onDiagnostic } = options;
  checkOption("types", types, isRecord(types), 'types by column, as in { age: "count" }');
  for (const [name, given] of Object.entries(types ?? {})) checkDeclaration(name, given);
  for (const key of ["missing", "notMissing"] as const) {
    const wanted = "a list, as in [-99], or lists by column, as in { age: [-99] }";
    checkOption(key, options[key], validCodes(options[key]), wanted);
  }
  checkOption("decimal", decimal, decimal === "." || decimal === ",", '"." or ","');
  checkOption("onDiagnostic", onDiagnostic, typeof onDiagnostic === "function", "a function");
}

/** Refuses options that name a column which the data lack. */
export function checkNamedColumns(options: DatasetOptions, names: readonly string[]): void {
  const known = new Set(names);
  for (const key of ["types", "missing", "notMissing"] as const) {
    if (!isRecord(options[key])) continue;
    for (const name of Object.keys(options[key])) {
      if (known.has(name)) continue;
      const reason = `The data have no column "${name}".`;
      throw new InputError(`options.${key}`, reason, suggest(name, names));
    }
  }
}

export function declarationOf(options: DatasetOptions, name: string): Declaration | undefined {
  if (!options.types || !Object.hasOwn(options.types, name)) return undefined;
  const given = options.types[name];
  return typeof given === "string" ? { type: given } : given;
}

export function codesFor(codes: Codes | undefined, name: string): string[] {
  if (codes === undefined) return [];
  if (!isRecord(codes)) return codes.map(String);
  return Object.hasOwn(codes, name) ? [codes[name]].flat().map(String) : [];
}
