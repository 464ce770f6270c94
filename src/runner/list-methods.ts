import { libraryOf } from "../methods/extensions.js";
import { describeMethod, type MethodDescription } from "../report/method-reference.js";
import { loadPlugins, type Plugin } from "./plugins.js";

/** Every method with its options, those of any plugins included. */
export async function listMethods(
  options: { readonly plugins?: readonly Plugin[] } = {},
): Promise<MethodDescription[]> {
  const { methods } = libraryOf((await loadPlugins(options.plugins)).extensions);
  return [...methods.values()].map(describeMethod);
}
