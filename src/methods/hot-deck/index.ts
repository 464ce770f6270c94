import { cellWeighting } from "../baseline/cell-weighting.js";
import type { Method } from "../method.js";
import { adjustedHotDeck, hotDeck } from "./hot-deck.js";

export const HOT_DECK_METHODS: readonly Method[] = [hotDeck, adjustedHotDeck, cellWeighting];
