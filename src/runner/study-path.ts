// Studies that come with the package can be named as paper/study, from any folder.
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { filesUnder } from "./files.js";

const BUNDLED = fileURLToPath(new URL("../../studies", import.meta.url));
const STUDY_FILE = /\.ya?ml$/;

export function bundledStudies(): string[] {
  return existsSync(BUNDLED)
    ? filesUnder(BUNDLED, STUDY_FILE).map((path) => path.replace(STUDY_FILE, ""))
    : [];
}

/** The bundled study that a name means; a file of that name comes first. */
export function bundledName(name: string): string | undefined {
  const stem = name.replace(STUDY_FILE, "");
  return !statSync(name, { throwIfNoEntry: false })?.isFile() && bundledStudies().includes(stem)
    ? stem
    : undefined;
}

export function findStudy(name: string): string {
  const bundled = bundledName(name);
  return bundled === undefined ? name : join(BUNDLED, `${bundled}.yaml`);
}

/** Each name as studies: a folder or a bundled paper stands for all of its own. */
export function expandStudies(names: readonly string[]): string[] {
  return names.flatMap((name) => {
    const inFolder = statSync(name, { throwIfNoEntry: false })?.isDirectory()
      ? filesUnder(name, STUDY_FILE).map((path) => join(name, path))
      : [];
    const ofPaper = existsSync(name)
      ? []
      : bundledStudies().filter((study) => study.startsWith(`${name}/`));
    return inFolder.length + ofPaper.length > 0 ? [...inFolder, ...ofPaper] : name;
  });
}
