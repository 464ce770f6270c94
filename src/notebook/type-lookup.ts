// Shows the compiler packages that the notebook's folder lacks, without writing anything there.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join, parse } from "node:path";
import { fileURLToPath } from "node:url";
import { cellTypeScript, requireFromTslab } from "./tslab.js";

const LACUNA = fileURLToPath(new URL("../..", import.meta.url));
const IN_PACKAGE = /^(.*?\/)node_modules\/((?:@[^/]+\/)?[^/@]+)(\/.*)?$/;
/** The cells' compiler predates generic typed arrays, and would take them for `any`. */
const BUFFER_ARGUMENT = /(?<=\dArray)<ArrayBuffer(Like)?>/g;

function packageFolder(name: string, from: NodeJS.Require): string | undefined {
  const folders = (from.resolve.paths(name) ?? []).map((folder) => join(folder, name));
  return folders.find((folder) => existsSync(folder));
}

/**
 * Lacuna appears in the folder's own `node_modules`, where it is found first, and the packages
 * beside Lacuna in that of the file system's root, where they are found last.
 */
export function mountPackages(folder: string): void {
  const { sys } = cellTypeScript();
  const slashed = (path: string): string => path.replaceAll("\\", "/").replace(/\/?$/, "/");
  const [here, root] = [slashed(folder), slashed(parse(folder).root)];
  const fromLacuna = createRequire(import.meta.url);
  const mounted = (parent: string, name: string): string | undefined => {
    if (name === "lacuna-stats") return parent === here ? LACUNA : undefined;
    if (parent !== root) return undefined;
    // The types of Node that tslab asks for are the ones its compiler can read.
    const ofTslab = name === "@types/node" || name === "undici-types";
    return packageFolder(name, ofTslab ? requireFromTslab : fromLacuna);
  };
  const real = (path: string): string => {
    const [, parent, name, rest = ""] = IN_PACKAGE.exec(path) ?? [];
    const target = name && mounted(parent, name);
    // A checkout's own node_modules stays hidden, so that each package has one name.
    const hidden = name === "lacuna-stats" && rest.startsWith("/node_modules");
    return target && !hidden ? join(target, rest) : path;
  };
  const isNodeTypes = (path: string): boolean =>
    /node_modules\/@types\/node(\/|$)/.test(path) && real(path) === path;
  const scaffolding = [`${root}node_modules`, `${root}node_modules/@types`];
  const original = { ...sys };
  const unwatched = { close(): void {} };

  sys.fileExists = (path) => !isNodeTypes(path) && original.fileExists(real(path));
  sys.directoryExists = (path) =>
    scaffolding.includes(path) || (!isNodeTypes(path) && original.directoryExists(real(path)));
  sys.readFile = (path, encoding) => {
    const text = original.readFile(real(path), encoding);
    return path.endsWith(".d.ts") ? text?.replace(BUFFER_ARGUMENT, "") : text;
  };
  sys.realpath = (path) => (real(path) === path && original.realpath?.(path)) || path;
  // Other packages of types are read when they are imported, not at every start.
  sys.getDirectories = (path) =>
    path.endsWith("node_modules/@types") ? ["node"] : original.getDirectories(real(path));
  sys.watchFile = (path, ...rest) =>
    (!path.includes("/node_modules/") && original.watchFile?.(path, ...rest)) || unwatched;
  // tslab's compiler fails for good once a watched folder changes, as it does when a study runs.
  sys.watchDirectory = () => unwatched;
}
