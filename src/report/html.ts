/** Text that HTML and SVG show as it is, in an element or in a quoted attribute. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** An element around HTML that is already escaped. Attributes are escaped here; empty ones are dropped. */
export function element(
  name: string,
  html: string | readonly string[],
  attributes: Readonly<Record<string, string | number | undefined | false>> = {},
): string {
  const written = Object.entries(attributes)
    .filter(([, value]) => value)
    .map(([key, value]) => ` ${key}="${escapeHtml(String(value))}"`);
  return `<${name}${written.join("")}>${[html].flat().join("")}</${name}>`;
}

export function textElement(name: string, text: string): string {
  return element(name, escapeHtml(text));
}
