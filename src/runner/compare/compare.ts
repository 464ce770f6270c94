import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { z } from "zod";
import type { DataInput } from "../../data/from-input.js";
import { parseEstimand } from "../../estimands/parse-estimand.js";
import { dataset } from "../../io/announced.js";
import { libraryOf } from "../../methods/extensions.js";
import { InputError } from "../../numerics/errors.js";
import { intervalsChart } from "../../report/charts/estimates.js";
import { type Comparison, comparisonPreface, rankingCsv } from "../../report/comparison-report.js";
import { element, textElement } from "../../report/html.js";
import type { Preface } from "../../report/page/page.js";
import type { StudyResult } from "../../report/study-result.js";
import { budgetSeconds } from "../../study/compare/budget.js";
import { REFERENCE } from "../../study/compare/candidates.js";
import { type RankingRow, rankMethods } from "../../study/compare/ranking.js";
import { comparisonStudy } from "../../study/compare/study-text.js";
import { type DesignOptions, designOptions } from "../../survey/design-options.js";
import { checkArguments } from "../arguments.js";
import { writeError } from "../files.js";
import { loadStudyText } from "../load-study.js";
import { loadPlugins } from "../plugins.js";
import { defaultWorkers } from "../pool.js";
import { draw } from "../report-files.js";
import {
  executeRun,
  type PreparedRun,
  prepareRun,
  type RunOptions,
  runOptions,
} from "../run-study.js";
import { planWork, type Unit } from "../work.js";
import { designComparison } from "./design.js";
import { chooseEntrants } from "./entrants.js";
import { requireOwnFolder, STUDY_FILE, stamped, writePopulations, writeText } from "./folder.js";

export interface CompareOptions
  extends Omit<RunOptions, "out" | "force" | "failOn" | "dataDir" | "methods"> {
  /** Such as `mean(y)` or `lm(y ~ x)`, or a list of them. */
  readonly estimand: string | readonly string[];
  /** Seconds, or text such as `2m`. It sets the replications unless they are given. Default: a minute. */
  readonly budget?: number | string;
  /** In place of the usual candidates: their labels, or the names of other methods. */
  readonly methods?: readonly string[];
  readonly design?: DesignOptions;
  readonly level?: number;
  /** A folder for the study, its populations, results and report. Default: nothing is kept. */
  readonly out?: string;
  /** Replace a study in that folder that has been edited. */
  readonly force?: boolean;
}

const compareOptions = runOptions.omit({ failOn: true, dataDir: true }).extend({
  estimand: z.union([z.string(), z.array(z.string()).min(1)]),
  budget: z.union([z.number(), z.string()]).optional(),
  design: designOptions.optional(),
  level: z.number().gt(0).lt(1).optional(),
  out: z.string().min(1).optional(),
});

/** A comparison whose study is written and ready to run. */
export interface PreparedComparison {
  readonly run: PreparedRun;
  readonly known: Omit<Comparison, "ranking" | "results">;
}

/** The study's second factor is the mechanism. */
function rankingOf(
  { replicates, factors, level }: StudyResult,
  units: readonly Unit[],
): RankingRow[] {
  const [name, mechanisms] = Object.entries(factors)[1];
  return mechanisms.flatMap((mechanism) => {
    const sets = replicates.filter(({ scenario }) => scenario[name] === mechanism);
    const own = units.filter(({ plan }) => plan.labels[name] === mechanism);
    const reference = sets.filter(({ method, truth }) => method === REFERENCE.label && truth);
    const labels = new Set(
      own.map(({ planned }) => planned.label).filter((label) => label !== REFERENCE.label),
    );
    const entrants = [...labels].map((method) => {
      const costs = own
        .filter(({ planned }) => planned.label === method)
        .map(({ series }) => series.cost());
      return {
        method,
        sets: reference.map(({ scenario, estimand }) =>
          sets.find(
            (set) =>
              set.method === method && set.scenario === scenario && set.estimand === estimand,
          ),
        ),
        seconds: {
          value: costs.reduce((sum, { value }) => sum + value, 0) / costs.length,
          mcse: Math.hypot(...costs.map(({ mcse }) => mcse)) / costs.length,
        },
      };
    });
    return rankMethods(mechanism, entrants, reference, level);
  });
}

async function prefaceOf(comparison: Comparison): Promise<Preface> {
  const { estimates, level } = comparison;
  const analyses = [...new Set(estimates.map(({ method }) => method))].map(
    (label) =>
      [label, { level, estimates: estimates.filter(({ method }) => method === label) }] as const,
  );
  const drawing = await draw("the chart of estimates", () => intervalsChart(analyses, {}));
  return comparisonPreface(
    comparison,
    "svg" in drawing ? element("figure", drawing.svg) : textElement("p", drawing.problem),
  );
}

/** Writes nothing to `folder` until every check has passed; `scratch` holds the populations meanwhile. */
export async function prepareComparison(
  input: DataInput,
  options: CompareOptions,
  folder: string,
  scratch: string,
): Promise<PreparedComparison> {
  const started = performance.now();
  checkArguments("compare", compareOptions, options);
  const {
    estimand,
    budget = 60,
    design: survey,
    level = 0.95,
    seed = 1,
    force,
    methods,
    replications,
    ...rest
  } = options;
  const seconds = budgetSeconds(budget);
  if (!force) requireOwnFolder(folder);
  const data = dataset(input);
  const library = libraryOf((await loadPlugins(options.plugins)).extensions);
  const estimands = [estimand].flat().map((text) => parseEstimand(text, library));
  const odd = estimands.find(({ source }) => source !== "data");
  if (odd)
    throw new InputError(
      odd.text,
      "It belongs to one method, so has none to be compared with.",
      "Estimate a feature of the data, such as mean(y).",
    );
  const design = await designComparison(data, estimands, { design: survey, level, seed });
  await writePopulations(scratch, design);
  const { workers = defaultWorkers(), plugins, where, signal } = rest;
  const trialOptions = { workers, plugins, where, signal, methods, replications, dataDir: scratch };
  // A fault here lies in the estimand or the options, and must not be taken for a candidate's.
  planWork(
    await loadStudyText(comparisonStudy(design, [[REFERENCE, 1]]), undefined, trialOptions),
    { where },
  );
  // Slow trials make the whole late, since leaving the simulation no time would waste them.
  const secondsLeft = (): number =>
    Math.max(seconds - (performance.now() - started) / 1000, seconds / 2);
  const { methods: sized, ...found } = await chooseEntrants({
    data,
    estimands,
    design,
    library,
    options: trialOptions,
    secondsLeft,
  });
  const study = stamped(comparisonStudy(design, sized));
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw writeError(folder, error);
  }
  await writePopulations(folder, design);
  writeText(join(folder, STUDY_FILE), study);
  const run = await prepareRun(join(folder, STUDY_FILE), {
    ...rest,
    out: options.out ?? false,
    force: true,
  });
  return {
    run,
    known: {
      kind: "comparison",
      level,
      design: design.description,
      ...found,
      limits: design.limits,
      study,
    },
  };
}

export async function executeComparison({ run, known }: PreparedComparison): Promise<Comparison> {
  const complete = (results: StudyResult): Comparison => ({
    ...known,
    ranking: rankingOf(results, run.units),
    results,
  });
  const comparison = complete(
    await executeRun({ ...run, preface: (results) => prefaceOf(complete(results)) }),
  );
  const { directory } = comparison.results;
  if (directory) writeText(join(directory, "ranking.csv"), rankingCsv(comparison.ranking));
  return comparison;
}

/** Calls `work` with a folder that is removed afterwards. */
export async function withScratch<T>(work: (scratch: string) => Promise<T>): Promise<T> {
  const scratch = mkdtempSync(join(tmpdir(), "lacuna-compare-"));
  try {
    return await work(scratch);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/**
 * Ranks methods by simulation on a population made from your data, with your patterns of
 * missingness under three mechanisms, and gives each one's estimate on the data themselves.
 *
 * @example
 * const { ranking } = await compare(data, { estimand: "mean(income)", budget: "2m" });
 */
export function compare(input: DataInput, options: CompareOptions): Promise<Comparison> {
  return withScratch(async (scratch) =>
    executeComparison(await prepareComparison(input, options, options?.out ?? scratch, scratch)),
  );
}
