import { z } from "zod";

export const figuresSchema = z.never().optional();
