// Turns a kernel's messages into the outputs that a notebook file stores.
import { linesOf } from "./notebook-file.js";
import type { Content } from "./wire.js";

export type Output = Record<string, unknown>;

function storedData(data: unknown): Record<string, unknown> {
  const isText = (type: string): boolean => type.startsWith("text/") || type === "image/svg+xml";
  return Object.fromEntries(
    Object.entries(data as object).map(([type, value]) => [
      type,
      isText(type) ? linesOf(String(value)) : value,
    ]),
  );
}

export class Recorder {
  private outputs: Output[] = [];
  private readonly displays = new Map<string, Output>();

  /** Starts a cell, and returns the list that its outputs will fill. */
  begin(): Output[] {
    this.outputs = [];
    return this.outputs;
  }

  record(type: string, content: Content): void {
    const { transient, ...fields } = content;
    const id = (transient as { display_id?: string } | undefined)?.display_id;
    if (type === "stream") this.addText(String(content.name), String(content.text));
    else if (type === "error") this.outputs.push({ output_type: type, ...fields });
    else if (type === "display_data" || type === "execute_result") {
      const output = { output_type: type, ...fields, data: storedData(content.data) };
      this.outputs.push(output);
      if (id) this.displays.set(id, output);
    } else if (type === "update_display_data" && id) {
      const output = this.displays.get(id);
      if (output) output.data = storedData(content.data);
    }
  }

  /** Neighbouring pieces are joined, since where text was cut depends on timing. */
  private addText(name: string, text: string): void {
    if (this.outputs.at(-1)?.name !== name)
      this.outputs.push({ output_type: "stream", name, text: [] });
    const lines = this.outputs[this.outputs.length - 1].text as string[];
    for (const line of linesOf((lines.pop() ?? "") + text)) lines.push(line);
  }
}
