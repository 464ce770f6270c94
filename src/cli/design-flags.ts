import type { Dataset } from "../data/dataset.js";
import type { DesignOptions } from "../survey/design-options.js";

type SameName =
  "weights" | "strata" | "cluster" | "lonely" | "variance" | "groups" | "resamples" | "df";

export interface DesignFlags extends Pick<DesignOptions, SameName> {
  readonly fpc?: string;
  readonly replicateWeights?: string;
  readonly replicateScale?: number[];
  readonly replicateCentre?: DesignOptions["replicate_centre"];
  readonly populationSize?: number;
}

/** Undefined when no flag describes a design. */
export function designOf(flags: DesignFlags, data: Dataset): DesignOptions | undefined {
  const { weights, strata, cluster, lonely, variance, groups, resamples, df, fpc } = flags;
  const { replicateWeights: names, replicateScale: scales } = flags;
  const design: DesignOptions = {
    ...{ weights, strata, cluster, lonely, variance, groups, resamples, df },
    fpc: fpc !== undefined && !data.has(fpc) && Number(fpc) > 0 ? Number(fpc) : fpc,
    replicate_weights: names?.includes(",") ? names.split(/\s*,\s*/) : names,
    replicate_scale: scales?.length === 1 ? scales[0] : scales,
    replicate_centre: flags.replicateCentre,
    population_size: flags.populationSize,
  };
  return Object.values(design).some((value) => value !== undefined) ? design : undefined;
}
