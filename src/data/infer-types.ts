import { InputError, note, warning } from "../numerics/errors.js";
import { type CategoricalColumn, type Column, categorise, isCategorical } from "./column.js";
import { Dataset } from "./dataset.js";
import { groupTexts, inferLevels, matchLevels, textType } from "./infer-levels.js";
import {
  cellError,
  type NumberContext,
  type NumberSurvey,
  resolveNumbers,
  surveyNumbers,
} from "./infer-numbers.js";
import {
  checkNamedColumns,
  type DatasetOptions,
  type Declaration,
  declarationOf,
} from "./input-options.js";
import { clearMissing, suspectCodes } from "./missing-tokens.js";
import { firstRows, identifierIn, meantAsNumbers, oddCell, refuseUnits } from "./odd-cells.js";
import type { Locate, RawColumn } from "./raw-column.js";
import { numberWriter } from "./spelling.js";

/** Cells from any source, before their types are known. */
export interface RawTable {
  readonly columns: readonly RawColumn[];
  readonly rowCount: number;
  readonly locate: Locate;
  /** Set where decimal commas are customary, as in a file separated by semicolons. */
  readonly doubtPoint?: boolean;
  /** A column that only labels the rows, and is text unless declared otherwise. */
  readonly rowLabels?: string;
}

function fromNumbers(survey: NumberSurvey, context: NumberContext, given?: Declaration): Column {
  const { raw } = survey;
  const { name } = raw;
  const numbers = resolveNumbers(survey, context);
  const { values } = numbers;
  const type = given?.type ?? (firstRows(values, 2).length === 2 ? "binary" : "continuous");
  const bad = type === "count" ? values.findIndex((x) => x < 0 || x % 1 > 0) : -1;
  if (bad >= 0) {
    const remedy = "Correct it, declare it as missing, or declare the column as continuous.";
    throw cellError(raw, bad, context.locate, "is not a count.", remedy);
  }
  for (const diagnostic of suspectCodes(name, values)) context.report(diagnostic);
  if (type === "continuous" || type === "count") return { name, type, ...numbers };
  const column = categorise(name, values, type as CategoricalColumn["type"]);
  if (!numbers.spelling) return column;
  const write = numberWriter(numbers);
  const rows = firstRows(values, column.levels.length - 1);
  return { ...column, spelling: new Map(rows.map((row) => [values[row], write(row)])) };
}

function carried(raw: RawColumn, type: "text" | "date"): Column {
  return { name: raw.name, type, cells: Array.from(raw.numbers, (_, row) => raw.textAt(row)) };
}

function declaredColumn(survey: NumberSurvey, context: NumberContext, given: Declaration): Column {
  const { raw } = survey;
  const { type, levels } = given;
  if (type === "text" || type === "date") return carried(raw, type);
  if (type === "continuous" || type === "count") {
    if (survey.other > 0) throw oddCell(survey, context.locate);
    return fromNumbers(survey, context, given);
  }
  if (levels) return matchLevels(raw, type, levels, context.locate);
  const mixedMarks = survey.proof["."] !== undefined && survey.proof[","] !== undefined;
  const doubtful = mixedMarks || survey.readings.some((reading) => reading?.unit);
  if (survey.other === 0 && !doubtful && !identifierIn(survey)) {
    return fromNumbers(survey, context, given);
  }
  return inferLevels(raw, groupTexts(raw), type, context.report);
}

function inferredColumn(survey: NumberSurvey, context: NumberContext): Column {
  const { raw, numeric, other } = survey;
  const { name } = raw;
  const identifier = identifierIn(survey);
  if (other === 0 && !identifier) return fromNumbers(survey, context);
  if (meantAsNumbers(survey)) throw oddCell(survey, context.locate);
  refuseUnits(survey, context.locate);
  const groups = groupTexts(raw);
  const type = textType(groups);
  if (other === 0) {
    const message = `Column "${name}": read as ${type}, since "${identifier}" would change as a number. If it is a quantity, declare its type as continuous.`;
    context.report(warning("numeric-identifier", message, name));
  } else if (numeric > 0 && type !== "date") {
    const message = `Column "${name}": read as ${type}, since it mixes numbers with words such as "${survey.words[0].text}".`;
    context.report(warning("mixed-column", message, name));
  }
  if (type === "text" || type === "date") return carried(raw, type);
  return inferLevels(raw, groups, type, context.report);
}

function typedColumn(survey: NumberSurvey, context: NumberContext, given?: Declaration): Column {
  const { name } = survey.raw;
  if (survey.numeric + survey.other === 0 && survey.raw.numbers.length > 0) {
    context.report(warning("empty-column", `Column "${name}" has no observed value.`, name));
  }
  const column = given ? declaredColumn(survey, context, given) : inferredColumn(survey, context);
  if (isCategorical(column) && column.type === "binary" && column.levels.length !== 2) {
    throw new InputError(
      `column "${name}"`,
      `A binary column has two levels, but this has ${column.levels.length}.`,
      "Declare its two levels, or declare its type as nominal.",
    );
  }
  return column;
}

/** Gives each column its declared or inferred type. Uses up the raw columns. */
export function inferTypes(table: RawTable, options: DatasetOptions): Dataset {
  const report = options.onDiagnostic ?? ((): void => {});
  const names = table.columns.map((raw) => raw.name);
  checkNamedColumns(options, names);
  const surveys = table.columns.map((raw) => {
    for (const diagnostic of clearMissing(raw, options)) report(diagnostic);
    return surveyNumbers(raw);
  });
  const marks = ([".", ","] as const).filter((mark) =>
    surveys.some(({ other, proof }) => other === 0 && proof[mark] !== undefined),
  );
  if (!options.decimal && marks.includes(",")) {
    report(note("decimal-comma", "Numbers were read with a decimal comma."));
  }
  const context: NumberContext = {
    locate: table.locate,
    report,
    declaredMark: options.decimal,
    tableMark: marks.length === 1 ? marks[0] : undefined,
    doubtPoint: table.doubtPoint === true || marks.length === 2,
  };
  const columns = surveys.map((survey) => {
    const { name } = survey.raw;
    const labels = name === table.rowLabels ? ({ type: "text" } as const) : undefined;
    return typedColumn(survey, context, declarationOf(options, name) ?? labels);
  });
  return new Dataset(columns, table.rowCount);
}
