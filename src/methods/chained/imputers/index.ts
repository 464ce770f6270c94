import type { Imputer } from "../imputer.js";
import { cart } from "./cart.js";
import { dVine } from "./d-vine.js";
import { forest } from "./forest.js";
import { learner } from "./learner.js";
import { logistic } from "./logistic.js";
import { multinomial } from "./multinomial.js";
import { normal } from "./normal.js";
import { pmm } from "./pmm.js";
import { poisson } from "./poisson.js";
import { proportionalOdds } from "./proportional-odds.js";
import { sample } from "./sample.js";

export const IMPUTER_NAMES = [
  "pmm",
  "normal",
  "poisson",
  "logistic",
  "multinomial",
  "proportional-odds",
  "cart",
  "forest",
  "learner",
  "d-vine",
  "sample",
] as const;
export type ImputerName = (typeof IMPUTER_NAMES)[number];

export const IMPUTERS: Readonly<Record<ImputerName, Imputer>> = {
  pmm,
  normal,
  poisson,
  logistic,
  multinomial,
  "proportional-odds": proportionalOdds,
  cart,
  forest,
  learner,
  "d-vine": dVine,
  sample,
};
