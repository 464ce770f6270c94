// What cells get when they import a package: the counterpart at run time of type-lookup.ts.
import Module, { createRequire } from "node:module";

type Load = (request: string, parent?: { filename?: string }, ...rest: unknown[]) => unknown;

const fromLacuna = createRequire(import.meta.url);

function resolvable(request: string, from: NodeJS.Require): boolean {
  try {
    from.resolve(request);
    return true;
  } catch {
    return false;
  }
}

/**
 * `lacuna-stats` is the kernel's own copy, as `adapt` returns it. Any other package comes from the
 * notebook's folder if it is there, and otherwise from beside Lacuna.
 */
export function provideModules<Library>(adapt: (library: Library) => Library): void {
  const library = adapt(fromLacuna("lacuna-stats"));
  const loader = Module as unknown as { _load: Load };
  const load = loader._load;
  loader._load = (request, parent, ...rest) => {
    if (request === "lacuna-stats") return library;
    const file = parent?.filename;
    const beside =
      file &&
      !/[\\/]node_modules[\\/]/.test(file) &&
      !request.startsWith(".") &&
      !resolvable(request, createRequire(file)) &&
      resolvable(request, fromLacuna);
    return load(beside ? fromLacuna.resolve(request) : request, parent, ...rest);
  };
}
