// tslab's compiler of cells, with its faults mended.
import type { Node } from "@tslab/typescript-for-tslab";
import type { Converter, ConvertResult } from "tslab/dist/converter.js";
import { CompileError } from "./cell-error.js";
import { cellTypeScript, requireFromTslab } from "./tslab.js";
import { mountPackages } from "./type-lookup.js";

const MODULE_NOT_FOUND = 2307;

/** `{ data }` as `{ data: data }`: tslab finds an earlier cell's variable only in the long form. */
function withoutShorthand(code: string): string {
  const ts = cellTypeScript();
  const file = ts.createSourceFile("cell.ts", code, ts.ScriptTarget.Latest);
  let [expanded, copied] = ["", 0];
  const visit = (node: Node): void => {
    if (ts.isShorthandPropertyAssignment(node)) {
      const start = node.getStart(file);
      expanded += `${code.slice(copied, start)}${node.name.text}: `;
      copied = start;
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
  return expanded + code.slice(copied);
}

/** A converter that throws a `CompileError`, and names its output `cellName()` in stack traces. */
export function cellCompiler(folder: string, cellName: () => string): Converter {
  mountPackages(folder);
  const tslab: typeof import("tslab/dist/converter.js") = requireFromTslab("./converter.js");
  const converter = tslab.createConverter();
  const convert = (declarations: string, code: string): ConvertResult => {
    const expanded = withoutShorthand(code);
    const result = converter.convert(declarations, expanded);
    if (result.diagnostics.length === 0)
      return {
        ...result,
        output: `${result.output}\n//# sourceURL=${cellName()}`,
        // tslab overlooks this kind of await.
        hasToplevelAwait: result.hasToplevelAwait || /\bfor\s+await\b/.test(code),
      };
    // Positions are those of the code as it was typed.
    const typed = expanded === code ? [] : converter.convert(declarations, code).diagnostics;
    const diagnostics = typed.length > 0 ? typed : result.diagnostics;
    // Another import displaces the failed look-up, as the user may now supply what was absent.
    if (diagnostics.some((entry) => entry.code === MODULE_NOT_FOUND))
      converter.convert("", 'import "lacuna-stats";');
    throw new CompileError(code, diagnostics);
  };
  return { ...converter, convert };
}
