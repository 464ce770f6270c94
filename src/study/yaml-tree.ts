// Reads YAML into a tree that remembers order, source text and position.
import {
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  type Node,
  type Pair,
  parseDocument,
  type YAMLError,
  type YAMLMap,
} from "yaml";
import { STUDY_LIMITS } from "./limits.js";

export interface Tree {
  /** As plain data. */
  readonly value: unknown;
  /** A scalar as it was written, so that 0.10 stays 0.10. */
  readonly text: string;
  readonly offset: number;
  readonly keyOffset?: number;
  /** In file order; a list's keys are its indices. */
  readonly children: ReadonlyMap<string, Tree>;
  /** How many values it holds, itself included. */
  readonly size: number;
}

export type Fail = (offset: number, reason: string, remedy: string) => Error;

const QUOTE_IT = "If the value is an expression or text, put it in quotes.";
const SYNTAX_ADVICE: Readonly<Record<string, readonly [reason: string, remedy: string]>> = {
  TAB_AS_INDENT: ["This line is indented with a tab, which YAML forbids.", "Indent with spaces."],
  DUPLICATE_KEY: ["This key appears twice.", "Rename or remove one."],
  MULTIPLE_DOCS: ["A second document starts here.", "Keep one study in each file."],
  BAD_INDENT: [
    "The indentation or a bracket is wrong here.",
    "Line up the keys of each block, and close every [ and {.",
  ],
  BLOCK_AS_IMPLICIT_KEY: [
    "A second colon or a deeper line follows this value.",
    `Check the indentation. ${QUOTE_IT}`,
  ],
  TAG_RESOLVE_FAILED: ["YAML reads a leading ! as a tag, and study files have none.", QUOTE_IT],
};

function syntaxError({ code, pos, message }: YAMLError, fail: Fail): Error {
  const [reason, remedy] = SYNTAX_ADVICE[code] ?? [`${message}.`, `Mend the YAML. ${QUOTE_IT}`];
  return fail(pos[0], reason, remedy);
}

/** The parser recurses, so depth is checked first, from the tokens. */
function checkNesting(text: string, fail: Fail): void {
  let [brackets, dashes, offset] = [0, 0, 0];
  const indents: number[] = [];
  let lineStart = true;
  for (const token of new Lexer().lex(text)) {
    if (token === "[" || token === "{") brackets++;
    else if (token === "]" || token === "}") brackets--;
    else if (token === "-" || token === "?" || token === ":") dashes += +(brackets === 0);
    if (lineStart && brackets === 0 && token !== "\n") {
      const indent = /^ +$/.test(token) ? token.length : 0;
      while (indents.length > 0 && indents[indents.length - 1] >= indent) indents.pop();
      indents.push(indent);
    }
    lineStart = token === "\n";
    if (lineStart) dashes = 0;
    if (brackets + dashes + indents.length > STUDY_LIMITS.nesting) {
      throw fail(offset, `The file nests more than ${STUDY_LIMITS.nesting} deep.`, "Flatten it.");
    }
    // The lexer marks scalars and documents with control characters that are not in the text.
    if (token.length > 1 || !"\x02\x18\x1f".includes(token)) offset += token.length;
  }
}

class Builder {
  private readonly anchors = new Map<string, Tree>();
  private aliases = 0;
  private readonly fail: Fail;

  constructor(fail: Fail) {
    this.fail = fail;
  }

  build(node: unknown, near: number, inFlow: boolean): Tree {
    const offset = (node as Node | null)?.range?.[0] ?? near;
    if (isAlias(node)) return this.alias(node.source, offset);
    const tree = isMap(node)
      ? this.collection(this.entries(node, offset), offset, false)
      : isSeq(node)
        ? this.collection(
            new Map(
              node.items.map((item, k) => [
                String(k),
                this.build(item, offset, node.flow === true),
              ]),
            ),
            offset,
            true,
          )
        : this.scalar(node, offset, inFlow);
    const anchor = (node as Node | null)?.anchor;
    if (anchor) this.anchors.set(anchor, tree);
    return tree;
  }

  private alias(name: string, offset: number): Tree {
    if (++this.aliases > STUDY_LIMITS.aliases) {
      throw this.fail(
        offset,
        `The file has more than ${STUDY_LIMITS.aliases} aliases.`,
        "Use factors instead.",
      );
    }
    const tree = this.anchors.get(name);
    if (tree) return tree;
    throw this.fail(
      offset,
      `No anchor &${name} is complete before this alias.`,
      `Define it first. ${QUOTE_IT}`,
    );
  }

  private scalar(node: unknown, offset: number, inFlow: boolean): Tree {
    const value = isScalar(node) ? node.value : null;
    const text = isScalar(node) ? (node.source ?? String(value)) : "";
    const open = text.split("(").length - text.split(")").length;
    if (inFlow && isScalar(node) && node.type === "PLAIN" && open > 0) {
      throw this.fail(
        offset,
        `"${text}" ends at a comma, which separates entries inside YAML's { } and [ ].`,
        "Put the whole expression in quotes, or write it on a line of its own.",
      );
    }
    return { value, text, offset, children: new Map(), size: 1 };
  }

  private entries(map: YAMLMap, offset: number): Map<string, Tree> {
    const children = new Map<string, Tree>();
    for (const { key, value } of map.items as Pair[]) {
      const keyOffset = (key as Node | null)?.range?.[0] ?? offset;
      const name = isScalar(key) ? (key.source ?? String(key.value)) : "";
      if (name === "" || name === "__proto__") {
        throw this.fail(keyOffset, "This cannot be a key.", "Use a word, a number or quoted text.");
      }
      const child = this.build(value, keyOffset, map.flow === true);
      if (name !== "<<") children.set(name, { ...child, keyOffset });
      else
        this.merge(
          children,
          Array.isArray(child.value) ? [...child.children.values()] : [child],
          keyOffset,
        );
    }
    return children;
  }

  private merge(children: Map<string, Tree>, sources: readonly Tree[], offset: number): void {
    for (const source of sources) {
      if (
        typeof source.value !== "object" ||
        source.value === null ||
        Array.isArray(source.value)
      ) {
        throw this.fail(
          offset,
          "<< can merge only keys with values.",
          "Give it an alias of such a block.",
        );
      }
      for (const [name, child] of source.children)
        if (!children.has(name)) children.set(name, child);
    }
  }

  private collection(children: Map<string, Tree>, offset: number, list: boolean): Tree {
    let size = 1;
    for (const child of children.values()) size += child.size;
    if (size > STUDY_LIMITS.values) {
      const reason = `With its aliases expanded, this holds more than ${STUDY_LIMITS.values} values.`;
      throw this.fail(offset, reason, "Use fewer aliases.");
    }
    const pairs = [...children].map(([key, child]) => [key, child.value] as const);
    const value = list ? pairs.map(([, item]) => item) : Object.fromEntries(pairs);
    return { value, text: "", offset, children, size };
  }
}

export function parseTree(text: string, fail: Fail): Tree {
  checkNesting(text, fail);
  const document = parseDocument(text, { prettyErrors: false, stringKeys: true, version: "1.2" });
  const [problem] = [...document.errors, ...document.warnings];
  if (problem) throw syntaxError(problem, fail);
  return new Builder(fail).build(document.contents, 0, false);
}
