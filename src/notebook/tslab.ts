// tslab is pinned to one version, because the kernel uses its inner modules.
import { createRequire } from "node:module";

export type TypeScript = typeof import("@tslab/typescript-for-tslab");

/** Loads one of tslab's modules, or the very copy of a package that tslab depends on. */
export const requireFromTslab: NodeJS.Require = createRequire(
  createRequire(import.meta.url).resolve("tslab"),
);

/** The compiler that checks cells, which is older than the one that builds Lacuna. */
export function cellTypeScript(): TypeScript {
  return requireFromTslab("@tslab/typescript-for-tslab");
}
