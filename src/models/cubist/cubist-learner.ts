import { addScaled, filled, scaled } from "../../numerics/vectors.js";
import type { FittedLearner, Learner, NewRows, Predictor, TrainingRows } from "../learner.js";
import {
  clipToProbabilities,
  constantFit,
  predictorDiagnostics,
  relativeWeights,
} from "../learner-inputs.js";
import { standardise } from "../standardise.js";
import { presort } from "../tree/grow-tree.js";
import { type ModelTreeSettings, modelTreeRules } from "./model-tree.js";
import type { Cases } from "./node-model.js";
import { pruneRules } from "./prune-rules.js";
import {
  type LimitedRule,
  predictByRules,
  type Rule,
  type RuleSet,
  type RuleSettings,
  settleRule,
} from "./rules.js";

export interface CubistSettings {
  readonly committees: number;
  /** Whether each rule's residuals have a mean of 0, or else a median of 0. */
  readonly unbiased: boolean;
  /** How far a rule may predict beyond the outcomes that it covers, as a share of their range. */
  readonly extrapolation: number;
  readonly maxRules: number;
  /** The least weight of a leaf, where an average row weighs 1. Default: a tenth of the rows, from 4 to 10. */
  readonly minLeaf?: number;
  /** Whether splits explain the outcome, as published, or its residuals from a linear regression. */
  readonly splitOn: ModelTreeSettings["splitOn"];
}

type Encoder = (values: Float64Array) => Float64Array;

const MODEL = "Cubist";

/** Categories as ranks by their mean outcome (Wang and Witten 1997); unseen ones take the overall mean, 0. */
function categoryRanks(
  { values, levels }: Predictor,
  y: Float64Array,
  weights: Float64Array,
): Encoder {
  const [totals, sizes] = [new Float64Array(levels), new Float64Array(levels)];
  for (let i = 0; i < y.length; i++) {
    totals[values[i]] += weights[i] * y[i];
    sizes[values[i]] += weights[i];
  }
  const means = totals.map((total, level) => (sizes[level] > 0 ? total / sizes[level] : 0));
  const ranks = new Float64Array(levels);
  [...means.keys()]
    .sort((a, b) => means[a] - means[b])
    .forEach((level, rank) => {
      ranks[level] = rank;
    });
  return (codes) => codes.map((code) => ranks[code]);
}

function standardScale(values: Float64Array): Encoder {
  const { centres, scales } = standardise([values]);
  if (scales.length === 0) return (others) => new Float64Array(others.length);
  return (others) => scaled(scaled(others, 1, -centres[0]), 1 / scales[0]);
}

/** Each member after the first aims at y − (ŷ − y), where ŷ is the last one's prediction. */
function fitCommittee(
  first: Cases,
  settings: ModelTreeSettings & RuleSettings & { readonly committees: number },
): RuleSet[] {
  const features = first.columns.map((values) => presort({ values, levels: 0 }));
  const members: RuleSet[] = [];
  let cases = first;
  while (members.length < settings.committees) {
    const settle = (rule: Rule): LimitedRule => settleRule(rule, cases, settings);
    const { rules, reserves } = pruneRules(
      modelTreeRules(features, cases, settings).map(settle),
      cases,
    );
    const member = { rules: rules.map(settle), reserves };
    members.push(member);
    const y = scaled(first.y, 2);
    addScaled(y, -1, predictByRules(member, first.columns));
    cases = { ...first, y };
  }
  return members;
}

function fit(training: TrainingRows, settings: CubistSettings): FittedLearner {
  const { predictors, binary } = training;
  const weights = relativeWeights(training) ?? filled(training.outcome.length, 1);
  const standard = standardise([training.outcome], weights);
  if (standard.kept.length === 0) return constantFit(training.outcome[0], MODEL);
  const [outcome, centre, scale] = [standard.columns[0], standard.centres[0], standard.scales[0]];
  const encoders = predictors.map((predictor) =>
    predictor.levels > 0
      ? categoryRanks(predictor, outcome, weights)
      : standardScale(predictor.values),
  );
  const encode = (rows: NewRows): Float64Array[] => rows.map((values, j) => encoders[j](values));
  const columns = encode(predictors.map(({ values }) => values));
  const members = fitCommittee(
    { columns, y: outcome, weights },
    {
      ...settings,
      minLeaf: settings.minLeaf ?? Math.min(Math.max(outcome.length / 10, 4), 10),
      numeric: predictors.map(({ levels }) => levels === 0),
      // A probability has nowhere to go beyond the outcomes.
      extrapolation: binary ? 0 : settings.extrapolation,
      outcome,
      zero: -centre / scale,
    },
  );
  // Rules keep the outcome's sign, but undoing the standard scale can round past 0.
  const least = training.outcome.every((value) => value >= 0) ? 0 : -Infinity;
  return {
    diagnostics: predictorDiagnostics(training, MODEL),
    details: { rules: members.map(({ rules }) => rules.length) },
    predict(rows) {
      const at = encode(rows);
      const totals = filled(rows[0].length, 0);
      for (const member of members)
        addScaled(totals, 1 / members.length, predictByRules(member, at));
      const predictions = scaled(totals, scale, centre);
      return binary
        ? clipToProbabilities(predictions)
        : predictions.map((value) => Math.max(value, least));
    },
  };
}

/**
 * Cubist: committees of rules with linear models, drawn from model trees (Quinlan 1992; Kuhn and
 * Johnson 2013, section 8.7). docs/model-learners.md lists the choices that those accounts leave open.
 */
export function cubistLearner(settings: CubistSettings): Learner {
  return { fit: (training) => fit(training, settings) };
}
