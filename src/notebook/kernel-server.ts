// Answers Jupyter's requests. tslab's own server sends neither results nor errors as such.
import { setTimeout } from "node:timers/promises";
import type { Router } from "zeromq";
import { cellError } from "./cell-error.js";
import type { Session } from "./session.js";
import { KERNEL_NAME, LANGUAGE_INFO } from "./kernel-spec.js";
import { requireFromTslab } from "./tslab.js";
import {
  addressOf,
  CHANNELS,
  type Connection,
  type Content,
  decode,
  type Message,
  PROTOCOL_VERSION,
  SOCKET_OPTIONS,
  send,
  zeromq,
} from "./wire.js";

/** Time for the cells queued behind a failed one to arrive, and for a last reply to leave. */
const SETTLE_MS = 50;

/** The answer to a request that runs no code. Jupyter counts code points, and tslab UTF-16 units. */
function answer(session: Session, { header, content }: Message): Content | undefined {
  const tslab: typeof import("tslab/dist/jupyter.js") = requireFromTslab("./jupyter.js");
  const editor = new tslab.JupyterHandlerImpl(session.executor, false);
  const code = String(content.code ?? "");
  const cursor = {
    code,
    cursor_pos: [...code].slice(0, Number(content.cursor_pos)).join("").length,
  };
  const points = (units: number): number => [...code.slice(0, units)].length;
  switch (header.msg_type) {
    case "kernel_info_request":
      return {
        protocol_version: PROTOCOL_VERSION,
        implementation: KERNEL_NAME,
        implementation_version: requireFromTslab("../package.json").version,
        language_info: LANGUAGE_INFO,
        banner: "TypeScript with Lacuna",
      };
    case "complete_request": {
      const reply = editor.handleComplete(cursor);
      const [start, end] = [points(reply.cursor_start), points(reply.cursor_end)];
      return { ...reply, cursor_start: start, cursor_end: end };
    }
    case "inspect_request":
      return { ...editor.handleInspect({ ...cursor, detail_level: 0 }) };
    case "is_complete_request":
      return { ...editor.handleIsComplete({ code }) };
    case "comm_info_request":
      return { comms: {} };
    case "history_request":
      return { history: [] };
    case "interrupt_request":
      session.interrupt();
      return {};
    case "shutdown_request":
      return { restart: content.restart === true };
    default:
      return undefined;
  }
}

/** Serves until it is asked to shut down. */
export async function serve(connection: Connection, session: Session): Promise<void> {
  const zmq = zeromq();
  const sockets = {
    shell: new zmq.Router(SOCKET_OPTIONS),
    control: new zmq.Router(SOCKET_OPTIONS),
    stdin: new zmq.Router(SOCKET_OPTIONS),
    iopub: new zmq.Publisher(SOCKET_OPTIONS),
    hb: new zmq.Reply(),
  };
  await Promise.all(CHANNELS.map((name) => sockets[name].bind(addressOf(connection, name))));

  const listen = async (socket: Router): Promise<void> => {
    // Requests that were already waiting when a cell failed; the cells among them are not run.
    const overtaken: Buffer[][] = [];
    for (;;) {
      const aborted = overtaken.length > 0;
      const request = decode(connection, overtaken.shift() ?? (await socket.receive()));
      if (!request) continue;
      const publish = (type: string, content: Content): void =>
        void send(connection, sockets.iopub, type, content, request);
      const execute = async ({ code, silent, stop_on_error }: Content): Promise<Content> => {
        if (aborted) return { status: "aborted" };
        const error = await session.execute(String(code), silent ? () => {} : publish);
        if (!error) return { execution_count: session.count, payload: [], user_expressions: {} };
        await setTimeout(SETTLE_MS);
        while (stop_on_error !== false && socket.readable) overtaken.push(await socket.receive());
        return { status: "error", execution_count: session.count, ...error };
      };
      const type = request.header.msg_type;
      publish("status", { execution_state: "busy" });
      let reply: Content | undefined;
      try {
        reply =
          type === "execute_request" ? await execute(request.content) : answer(session, request);
      } catch (thrown) {
        reply = { status: "error", ...cellError(thrown, session.count) };
      }
      const replyType = type.replace(/request$/, "reply");
      if (reply) send(connection, socket, replyType, { status: "ok", ...reply }, request);
      publish("status", { execution_state: "idle" });
      if (type === "shutdown_request") return setTimeout(SETTLE_MS);
    }
  };
  const echo = async (): Promise<void> => {
    for await (const frames of sockets.hb) await sockets.hb.send(frames);
  };
  await Promise.race([listen(sockets.shell), listen(sockets.control), echo()]);
  for (const socket of Object.values(sockets)) socket.close();
}
