import type { Imputer } from "../imputer.js";
import { DonorPools } from "./donor-pools.js";

/** A draw from the observed values, whatever the other columns say. */
export const sample: Imputer = {
  suits: ["continuous", "count", "binary", "ordinal", "nominal"],
  capacity: () => 0,
  fit: ({ target: { values, observed } }) => ({
    draw({ rows }, random) {
      const pools = new DonorPools(observed.length, random);
      return new Float64Array(rows.length).map(
        () => values[observed[pools.draw(0, observed.length)]],
      );
    },
  }),
};
