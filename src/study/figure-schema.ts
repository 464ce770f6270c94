import { z } from "zod";

const pixels = z.number().min(20).max(5000).optional();

/** What every chart takes, in a study file or as a function's options. */
export const chartSettings = z.strictObject({
  title: z.string().optional(),
  width: pixels.describe("Of one panel, in pixels."),
  height: pixels.describe("Of one panel, in pixels."),
});

export const figuresSchema = z.never().optional();
