// Starts a kernel and talks to it as Jupyter does.
import { type ChildProcess, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Dealer, Subscriber } from "zeromq";
import { KERNEL_FILE } from "./kernel-spec.js";
import {
  addressOf,
  CHANNELS,
  type Connection,
  type Content,
  decode,
  type Message,
  send,
  zeromq,
} from "./wire.js";

const POSIX = process.platform !== "win32";
/** Systems limit a socket's path to a little over 100 bytes. */
const LONGEST_SOCKET_FOLDER = 90;
const RETRY_MS = 100;
const KEPT_LOG = 2000;

export class KernelDied extends Error {
  override readonly name: string = "KernelDied";
}

async function freePorts(): Promise<number[]> {
  const servers = CHANNELS.map(() => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

/** Sockets in a private folder where the system has them, and otherwise on loopback. */
async function newConnection(folder: string): Promise<Connection> {
  const ipc = POSIX && Buffer.byteLength(folder) <= LONGEST_SOCKET_FOLDER;
  const ports = ipc ? CHANNELS.map((_, k) => k + 1) : await freePorts();
  return {
    ...Object.fromEntries(CHANNELS.map((channel, k) => [`${channel}_port`, ports[k]])),
    transport: ipc ? "ipc" : "tcp",
    ip: ipc ? join(folder, "socket") : "127.0.0.1",
    key: randomBytes(32).toString("hex"),
    signature_scheme: "hmac-sha256",
  } as Connection;
}

export class KernelClient {
  private readonly connection: Connection;
  private readonly scratch: string;
  private readonly child: ChildProcess;
  private readonly shell: Dealer;
  private readonly iopub: Subscriber;
  /** Settles with the reason once the process has gone. */
  private readonly ended: Promise<KernelDied>;
  private readonly listeners = new Set<(message: Message) => void>();

  /** A kernel that works in `folder`. Call `close` when done with it. */
  static async start(folder: string): Promise<KernelClient> {
    const scratch = mkdtempSync(join(tmpdir(), "lacuna-"));
    return new KernelClient(folder, scratch, await newConnection(scratch));
  }

  private constructor(folder: string, scratch: string, connection: Connection) {
    this.connection = connection;
    this.scratch = scratch;
    const zmq = zeromq();
    this.shell = new zmq.Dealer({ sendTimeout: 0, linger: 0 });
    this.iopub = new zmq.Subscriber({ receiveHighWaterMark: 0, linger: 0 });
    this.iopub.subscribe();
    this.shell.connect(addressOf(connection, "shell"));
    this.iopub.connect(addressOf(connection, "iopub"));
    const file = join(scratch, "connection.json");
    writeFileSync(file, JSON.stringify(connection), { mode: 0o600 });
    // In a process group of its own, so that whatever a cell starts can be ended with it.
    this.child = spawn(process.execPath, [KERNEL_FILE, file], {
      cwd: folder,
      detached: POSIX,
      env: { ...process.env, JPY_PARENT_PID: String(process.pid) },
      stdio: ["ignore", "ignore", "pipe"],
    });
    let log = "";
    this.child.stderr?.on("data", (chunk) => (log = (log + chunk).slice(-KEPT_LOG)));
    this.ended = once(this.child, "exit").then(
      ([code, signal]) =>
        new KernelDied(`The kernel stopped (${signal ?? `exit code ${code}`}). ${log}`.trim()),
      (error: Error) => new KernelDied(`The kernel did not start: ${error.message}`),
    );
    for (const socket of [this.shell, this.iopub]) void this.listen(socket);
  }

  private async listen(socket: Dealer | Subscriber): Promise<void> {
    for await (const frames of socket) {
      const message = decode(this.connection, frames);
      if (message) for (const listener of this.listeners) listener(message);
    }
  }

  /** Calls `listener` with every message from now on. */
  onMessage(listener: (message: Message) => void): void {
    this.listeners.add(listener);
  }

  /** A subscriber misses what is published before it joins, so this asks until it hears. */
  async ready(): Promise<void> {
    for (let heard = false; !heard; ) {
      const id = send(this.connection, this.shell, "kernel_info_request", {});
      const idle = this.next(id, ({ content }) => content.execution_state === "idle");
      await Promise.race([idle, this.next(id, ({ header }) => header.msg_type.endsWith("_reply"))]);
      heard = await Promise.race([idle.then(() => true), setTimeout(RETRY_MS, false)]);
    }
  }

  /** The reply to a request, once all its outputs have arrived. */
  async request(type: string, content: Content): Promise<Content> {
    const id = send(this.connection, this.shell, type, content);
    const [reply] = await Promise.all([
      this.next(id, ({ header }) => header.msg_type.endsWith("_reply")),
      this.next(id, (message) => message.content.execution_state === "idle"),
    ]);
    return reply.content;
  }

  private next(id: string, wanted: (message: Message) => boolean): Promise<Message> {
    return new Promise((resolve, reject) => {
      const listener = (message: Message): void => {
        if (message.parent.msg_id !== id || !wanted(message)) return;
        this.listeners.delete(listener);
        resolve(message);
      };
      this.listeners.add(listener);
      void this.ended.then(reject);
    });
  }

  interrupt(): void {
    this.child.kill("SIGINT");
  }

  /** Ends the kernel and every process that it started. It may be called more than once. */
  async close(): Promise<void> {
    try {
      if (POSIX && this.child.pid && !this.shell.closed) process.kill(-this.child.pid, "SIGKILL");
    } catch {
      // The whole group has gone already.
    }
    this.child.kill("SIGKILL");
    this.shell.close();
    this.iopub.close();
    await this.ended;
    this.child.stderr?.destroy();
    rmSync(this.scratch, { recursive: true, force: true });
  }
}
