/** An outcome coded 0 to `classes` − 1, in which every class occurs. */
export interface CategoricalOutcome {
  readonly y: Float64Array;
  readonly classes: number;
  readonly weights?: Float64Array;
}

/** The total weight of each class. */
export function classTotals({ y, classes, weights }: CategoricalOutcome): Float64Array {
  const totals = new Float64Array(classes);
  for (let i = 0; i < y.length; i++) totals[y[i]] += weights ? weights[i] : 1;
  return totals;
}
