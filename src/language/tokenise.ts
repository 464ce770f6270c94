import { ExpressionError } from "./syntax.js";

export interface Token {
  readonly kind: "number" | "string" | "name" | "symbol" | "end";
  readonly text: string;
  readonly at: number;
}

const SPACE = /\s*/y;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/y;
const WORD = /[\p{L}_.][\p{L}\p{M}\p{N}_.]*/uy;
const SYMBOL = /%in%|%%|\*\*|&&|\|\||[<>=!]=|[-+*/^<>=!&|~:,()[\]]/y;
const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ["**", "^"],
  ["&&", "&"],
  ["||", "|"],
]);
const CHARACTER_REMEDIES: ReadonlyMap<string, string> = new Map([
  ["$", "In an expression, write a factor by its bare name; $ is for a method's options."],
  ["%", "Write the remainder as %% and membership as %in%."],
  ["−", "This is a typographic minus; type a hyphen."],
  ["–", "This is a dash; type a hyphen."],
  ["“", 'This is a typographic quote; type ".'],
  ["‘", "This is a typographic quote; type '."],
]);

function matchAt(pattern: RegExp, source: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(source)?.[0];
}

/** Text between quotes or backticks, where a backslash makes the next character literal. */
function readQuoted(source: string, at: number): { text: string; end: number } {
  let text = "";
  for (let i = at + 1; i < source.length; i++) {
    if (source[i] === source[at]) return { text, end: i + 1 };
    text += source[i] === "\\" ? source[++i] : source[i];
  }
  const remedy = `Add the closing ${source[at]}.`;
  throw new ExpressionError({ source, at }, "This quotation is never closed.", remedy);
}

export function tokenise(source: string): Token[] {
  const tokens: Token[] = [];
  let at = 0;
  const push = (kind: Token["kind"], text: string, end: number): void => {
    tokens.push({ kind, text, at });
    at = end;
  };
  for (;;) {
    at += matchAt(SPACE, source, at)?.length ?? 0;
    if (at >= source.length) return [...tokens, { kind: "end", text: "", at }];
    const first = String.fromCodePoint(source.codePointAt(at) as number);
    const previous = tokens.at(-1);
    // Names may hold dots, as in R, so a dot selects a term only straight after a call.
    if (first === "." && previous?.kind === "symbol" && previous.text === ")") {
      push("symbol", ".", at + 1);
      continue;
    }
    if ("\"'`".includes(first)) {
      const { text, end } = readQuoted(source, at);
      push(first === "`" ? "name" : "string", text, end);
      continue;
    }
    const number = matchAt(NUMBER, source, at);
    const word = matchAt(WORD, source, at);
    const symbol = matchAt(SYMBOL, source, at);
    if (number) push("number", number, at + number.length);
    else if (word) push("name", word, at + word.length);
    else if (symbol) push("symbol", SYNONYMS.get(symbol) ?? symbol, at + symbol.length);
    else {
      throw new ExpressionError(
        { source, at },
        `The character "${first}" has no meaning here.`,
        CHARACTER_REMEDIES.get(first) ?? "If it is part of a name, put the name in backticks.",
      );
    }
  }
}
