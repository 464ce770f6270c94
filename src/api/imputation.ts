export { type Amputed, type AmputeOptions, ampute } from "../runner/ampute.js";
