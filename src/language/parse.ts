import {
  type Argument,
  COMPARISON_PRECEDENCE,
  ExpressionError,
  NOT_PRECEDENCE,
  type Node,
  type Position,
  PRECEDENCE,
  SIGN_PRECEDENCE,
} from "./syntax.js";
import { type Token, tokenise } from "./tokenise.js";

/** Limits that keep every recursion over an expression well inside the call stack. */
export const EXPRESSION_LIMITS = { characters: 100_000, operators: 1000, nesting: 100 } as const;

class Parser {
  private readonly source: string;
  private readonly tokens: readonly Token[];
  private next = 0;
  private depth = 0;
  private operators = 0;

  constructor(source: string) {
    this.source = source;
    this.tokens = tokenise(source);
  }

  whole(): Node {
    const node = this.expression(0);
    if (this.tokens[this.next].kind !== "end") throw this.unexpected();
    return node;
  }

  private here(): Position {
    return { source: this.source, at: this.tokens[this.next].at };
  }

  private sees(symbol: string, ahead: number = 0): boolean {
    const token = this.tokens[this.next + ahead];
    return token.kind === "symbol" && token.text === symbol;
  }

  private takes(symbol: string): boolean {
    if (!this.sees(symbol)) return false;
    this.next++;
    return true;
  }

  private unexpected(): ExpressionError {
    const { kind, text } = this.tokens[this.next];
    const remedy =
      kind !== "symbol"
        ? "Put an operator before it (2 * x, not 2x), or backticks round a name with spaces."
        : text === "="
          ? "Compare with ==."
          : "Remove it, or add what is missing before it.";
    return new ExpressionError(this.here(), `"${text}" is not expected here.`, remedy);
  }

  private close(symbol: string, opened: Position): void {
    if (this.takes(symbol)) return;
    if (this.tokens[this.next].kind !== "end") throw this.unexpected();
    throw new ExpressionError(opened, "This bracket is never closed.", `Add the "${symbol}".`);
  }

  private countOperator(): void {
    if (++this.operators <= EXPRESSION_LIMITS.operators) return;
    const reason = `The expression has more than ${EXPRESSION_LIMITS.operators} operators.`;
    throw new ExpressionError(this.here(), reason, "Split it into several variables.");
  }

  private expression(least: number): Node {
    if (++this.depth > EXPRESSION_LIMITS.nesting) {
      const reason = `The expression nests more than ${EXPRESSION_LIMITS.nesting} deep.`;
      throw new ExpressionError(this.here(), reason, "Split it into several variables.");
    }
    let left = this.operand();
    let compared = false;
    for (;;) {
      const { kind, text: operator } = this.tokens[this.next];
      const precedence = kind === "symbol" ? PRECEDENCE.get(operator) : undefined;
      if (precedence === undefined || precedence < least) break;
      const position = this.here();
      if (compared && precedence === COMPARISON_PRECEDENCE) {
        const remedy = "Write a < x & x < b.";
        throw new ExpressionError(position, "Comparisons cannot be chained.", remedy);
      }
      compared = precedence === COMPARISON_PRECEDENCE;
      this.countOperator();
      this.next++;
      const right = this.expression(operator === "^" ? precedence : precedence + 1);
      left = { ...position, kind: "binary", operator, left, right };
    }
    this.depth--;
    return left;
  }

  private operand(): Node {
    const position = this.here();
    for (const operator of ["-", "+", "!"]) {
      if (!this.takes(operator)) continue;
      const operand = this.expression(operator === "!" ? NOT_PRECEDENCE : SIGN_PRECEDENCE);
      return operator === "+" ? operand : { ...position, kind: "unary", operator, operand };
    }
    let node = this.atom();
    for (;;) {
      const suffix = this.here();
      if (this.takes("[")) {
        this.countOperator();
        node = { ...suffix, kind: "index", object: node, index: this.expression(0) };
        this.close("]", suffix);
      } else if (this.takes(".")) {
        const { kind, text } = this.tokens[this.next];
        if (kind !== "name") {
          const remedy = "Write the term's name, in backticks unless it is a plain word.";
          throw new ExpressionError(suffix, "A term must follow the dot.", remedy);
        }
        node = { ...this.here(), kind: "member", object: node, name: text };
        this.next++;
      } else return node;
    }
  }

  private atom(): Node {
    const position = this.here();
    const { kind, text } = this.tokens[this.next];
    if (kind === "end") {
      throw new ExpressionError(position, "The expression ends too soon.", "Complete it.");
    }
    if (this.takes("(")) {
      const inner = this.expression(0);
      this.close(")", position);
      return inner;
    }
    if (this.takes("[")) {
      return {
        ...position,
        kind: "list",
        items: this.series("]", position, () => this.expression(0)),
      };
    }
    if (kind === "symbol") throw this.unexpected();
    this.next++;
    if (kind === "string") return { ...position, kind, value: text };
    if (kind === "number") {
      if (Number.isFinite(Number(text))) return { ...position, kind, value: Number(text) };
      throw new ExpressionError(position, "This number is too large.", "Stay below 1e308.");
    }
    const opened = this.here();
    if (!this.takes("(")) return { ...position, kind, name: text };
    const given = this.series(")", opened, () => this.argument());
    return { ...position, kind: "call", name: text, arguments: given };
  }

  private argument(): Argument {
    const { kind, text } = this.tokens[this.next];
    if (kind !== "name" || !this.sees("=", 1)) return { value: this.expression(0) };
    this.next += 2;
    return { name: text, value: this.expression(0) };
  }

  private series<T>(closer: string, opened: Position, item: () => T): T[] {
    if (this.takes(closer)) return [];
    const items = [item()];
    while (this.takes(",")) items.push(item());
    this.close(closer, opened);
    return items;
  }
}

/** Parses an expression, a model formula or an estimand; they share one grammar. */
export function parse(source: string): Node {
  if (source.length > EXPRESSION_LIMITS.characters) {
    const reason = `The expression is longer than ${EXPRESSION_LIMITS.characters} characters.`;
    throw new ExpressionError({ source, at: 0 }, reason, "Split it into several variables.");
  }
  return new Parser(source).whole();
}
