import type { Method } from "../method.js";
import { chained } from "./chained.js";

export const CHAINED_METHODS: readonly Method[] = [chained];
