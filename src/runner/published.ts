// Reads a published table, with the replications.csv and exceptions.csv beside it.
import { existsSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { InputError } from "../numerics/errors.js";
import { type Filter, passes } from "../study/filter.js";
import { DIMENSIONS, type PublishedTable } from "../study/tables.js";
import type { Provenance } from "../study/verdict.js";
import { type CsvRecord, readRecords } from "./files.js";

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

function recordsFor(
  folder: string,
  file: string,
  table: string,
  required: readonly string[],
): CsvRecord[] {
  const path = join(folder, file);
  return existsSync(path)
    ? readRecords(path, required).records.filter(({ fields }) => fields.table.trim() === table)
    : [];
}

function readProvenance(folder: string, table: string): Provenance {
  const [record] = recordsFor(folder, "replications.csv", table, ["table", "replications"]);
  const { replications = "", truncated = "", fixed_population: fixed = "" } = record?.fields ?? {};
  if (!/^\s*([1-9]\d*)?\s*$/.test(replications)) {
    throw new InputError(
      record.place,
      `"${replications}" is not a number of replications.`,
      "Give a whole number, or leave it blank.",
    );
  }
  const yes = (text: string): boolean => /^\s*(yes|true)\s*$/i.test(text);
  return {
    replications: Number(replications) || undefined,
    truncated: yes(truncated),
    fixedPopulation: yes(fixed),
  };
}

/** Conditions `column=value|value`, joined by semicolons; none means the whole table. */
function parseWhere({ place, fields }: CsvRecord, columns: readonly string[]): Filter {
  const conditions = fields.where.split(";").filter((condition) => condition.trim() !== "");
  return new Map(
    conditions.map((condition) => {
      const at = condition.indexOf("=");
      const name = condition.slice(0, at).trim();
      if (at >= 0 && columns.includes(name))
        return [
          name,
          condition
            .slice(at + 1)
            .split("|")
            .map((label) => label.trim()),
        ];
      throw new InputError(
        place,
        `"${condition}" names no column of the table.`,
        "Write column=value|value.",
      );
    }),
  );
}

export function readPublished(path: string): PublishedTable {
  const name = basename(path, extname(path));
  const { columns, records } = readRecords(path, [...DIMENSIONS, "value"]);
  const labelled = columns.filter((column) => column !== "value" && column !== "scale");
  const exceptions = recordsFor(dirname(path), "exceptions.csv", name, [
    "table",
    "where",
    "reason",
  ]).map((record) => ({
    where: parseWhere(record, labelled),
    reason: record.fields.reason || "Listed among the exceptions.",
  }));
  const cells = records.map(({ place, fields }) => {
    const printed = fields.value.trim();
    const scale = fields.scale?.trim() || "1";
    for (const text of [printed, scale]) {
      if (!NUMBER.test(text) || Number(scale) === 0)
        throw new InputError(
          place,
          `"${text}" is not a usable number.`,
          "Write the value as printed, with a decimal point, and a scale other than 0.",
        );
    }
    const labels = Object.fromEntries(labelled.map((column) => [column, fields[column].trim()]));
    return {
      labels,
      printed,
      scale: Number(scale),
      exception: exceptions.find(({ where }) => passes(where, labels))?.reason,
    };
  });
  return {
    name,
    factors: labelled.filter((column) => !DIMENSIONS.includes(column)),
    cells,
    provenance: readProvenance(dirname(path), name),
  };
}
