// Jupyter's wire protocol (version 5.3), shared by the kernel and the headless client.
import { createHmac, randomUUID, timingSafeEqual } from "node:crypto";
import type { Writable } from "zeromq";
import { requireFromTslab } from "./tslab.js";

export const PROTOCOL_VERSION = "5.3";
const DELIMITER = "<IDS|MSG>";
const SESSION = randomUUID();

export const CHANNELS = ["shell", "iopub", "control", "stdin", "hb"] as const;
export type Channel = (typeof CHANNELS)[number];

/** The contents of a connection file. */
export type Connection = Readonly<Record<`${Channel}_port`, number>> & {
  readonly transport: string;
  readonly ip: string;
  readonly key: string;
  readonly signature_scheme: string;
};

export type Content = Readonly<Record<string, unknown>>;

export interface Message {
  readonly identities: readonly Buffer[];
  readonly header: { readonly msg_id: string; readonly msg_type: string };
  readonly parent: { readonly msg_id?: string };
  readonly content: Content;
}

export function zeromq(): typeof import("zeromq") {
  return requireFromTslab("zeromq");
}

/** Sending never waits and never drops a message, and closing never blocks for long. */
export const SOCKET_OPTIONS = { sendTimeout: 0, sendHighWaterMark: 0, linger: 200 } as const;

export function addressOf(connection: Connection, channel: Channel): string {
  const { transport, ip } = connection;
  return `${transport}://${ip}${transport === "ipc" ? "-" : ":"}${connection[`${channel}_port`]}`;
}

function signatureOf(connection: Connection, parts: readonly (string | Buffer)[]): Buffer {
  if (connection.key === "") return Buffer.alloc(0);
  const hmac = createHmac(connection.signature_scheme.replace("hmac-", ""), connection.key);
  for (const part of parts) hmac.update(part);
  return Buffer.from(hmac.digest("hex"));
}

/** Sends a message, in answer to `request` if there is one, and returns its id. */
export function send(
  connection: Connection,
  socket: Writable,
  type: string,
  content: Content,
  request?: Message,
): string {
  const header = {
    msg_id: randomUUID(),
    msg_type: type,
    session: SESSION,
    username: "lacuna",
    date: new Date().toISOString(),
    version: PROTOCOL_VERSION,
  };
  const parts = [header, request?.header ?? {}, {}, content].map((part) => JSON.stringify(part));
  const frames = [...(request?.identities ?? []), DELIMITER, signatureOf(connection, parts)];
  // It fails only when the other end has gone, which each side learns by watching the process.
  socket.send([...frames, ...parts]).catch(() => {});
  return header.msg_id;
}

/** The message in these frames, unless it is malformed or was not signed with the key. */
export function decode(connection: Connection, frames: readonly Buffer[]): Message | undefined {
  const at = frames.findIndex((frame) => frame.toString() === DELIMITER);
  const parts = frames.slice(at + 2, at + 6);
  if (at < 0 || parts.length < 4) return undefined;
  const [given, expected] = [frames[at + 1], signatureOf(connection, parts)];
  if (given.length !== expected.length || !timingSafeEqual(given, expected)) return undefined;
  const [header, parent, , content] = parts.map((part) => JSON.parse(part.toString()));
  return { identities: frames.slice(0, at), header, parent, content };
}
