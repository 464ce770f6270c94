import type { Method } from "../method.js";
import { approximateBayesianBootstrap } from "./approximate-bayesian-bootstrap.js";
import { fractionalHotDeck } from "./fractional-hot-deck.js";

export const FRACTIONAL_METHODS: readonly Method[] = [
  fractionalHotDeck,
  approximateBayesianBootstrap,
];
