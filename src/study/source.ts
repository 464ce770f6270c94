import { parse } from "../language/parse.js";
import { ExpressionError, type Node } from "../language/syntax.js";
import type { Path } from "../methods/schema-problem.js";
import { InputError } from "../numerics/errors.js";
import { STUDY_LIMITS } from "./limits.js";
import { parseTree, type Tree } from "./yaml-tree.js";

/** An error that already names its place in the study. */
class StudyError extends InputError {}

/** An expression with the place in the study that it comes from. */
export interface Expression {
  readonly node: Node;
  readonly path: Path;
}

/** The text of a study, which knows where each of its keys and values stands. */
export class StudySource {
  readonly text: string;
  /** Absent for a study given as an object, whose errors name keys instead of lines. */
  readonly file: string | undefined;
  private readonly root: Tree;

  constructor(text: string, file?: string) {
    this.text = text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
    this.file = file;
    if (text.length > STUDY_LIMITS.fileBytes) {
      throw new StudyError(
        file ?? "study",
        `It is longer than ${STUDY_LIMITS.fileBytes} characters.`,
        "Split it.",
      );
    }
    this.root = parseTree(
      this.text,
      (offset, reason, remedy) => new StudyError(this.place(offset, []), reason, remedy),
    );
  }

  get value(): unknown {
    return this.root.value;
  }

  /** The keys under a path in file order, which objects lose for keys that look like numbers. */
  keys(path: Path): string[] {
    return [...(this.treeAt(path)?.children.keys() ?? [])];
  }

  isList(path: Path): boolean {
    return Array.isArray(this.treeAt(path)?.value);
  }

  /** A scalar as it was written; a list of them in brackets. */
  label(path: Path): string {
    const tree = this.treeAt(path);
    if (!Array.isArray(tree?.value)) return tree?.text ?? "";
    return `[${this.keys(path)
      .map((key) => this.label([...path, key]))
      .join(", ")}]`;
  }

  /** The labels of a value that may be one scalar or a list of them. */
  labels(path: Path): string[] {
    if (!this.isList(path)) return [this.label(path)];
    return this.keys(path).map((key) => this.label([...path, key]));
  }

  error(path: Path, reason: string, remedy: string): InputError {
    return new StudyError(this.place(this.offsetOf(path), path), reason, remedy);
  }

  /** An error that points at the last key of the path instead of its value. */
  keyError(path: Path, reason: string, remedy: string): InputError {
    const offset = this.treeAt(path)?.keyOffset ?? this.offsetOf(path);
    return new StudyError(this.place(offset, path), reason, remedy);
  }

  /** Runs `work`, placing any bad input that it reports at `path`. */
  at<T>(path: Path, work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError) || error instanceof StudyError) throw error;
      if (!(error instanceof ExpressionError)) {
        const named = /^(column|stratum) /.test(error.place) ? `In ${error.place}: ` : "";
        throw this.error(path, named + error.reason, error.remedy);
      }
      const { source, at } = error.position;
      const start = this.text.indexOf(source, this.offsetOf(path));
      const written = start >= 0 && this.mentions(this.treeAt(path), source);
      const offset = written ? start + at : this.offsetOf(path);
      throw new StudyError(this.place(offset, path), error.reason, error.remedy);
    }
  }

  expression(path: Path, text: string = this.label(path)): Expression {
    return { node: this.at(path, () => parse(text)), path };
  }

  private mentions(tree: Tree | undefined, text: string): boolean {
    if (!tree) return false;
    return (
      tree.text === text || [...tree.children.values()].some((child) => this.mentions(child, text))
    );
  }

  private treeAt(path: Path): Tree | undefined {
    return path.reduce<Tree | undefined>((tree, key) => tree?.children.get(String(key)), this.root);
  }

  /** For a key that is absent, the key of the block that should hold it. */
  private offsetOf(path: Path): number {
    const tree = this.treeAt(path);
    if (tree) return tree.offset;
    const parent = path.slice(0, -1);
    return this.treeAt(parent)?.keyOffset ?? this.offsetOf(parent);
  }

  private place(offset: number, path: Path): string {
    if (this.file === undefined) return path.length > 0 ? `study key ${path.join(".")}` : "study";
    const before = this.text.slice(0, offset);
    return `${this.file}:${before.split("\n").length}:${offset - before.lastIndexOf("\n")}`;
  }
}
