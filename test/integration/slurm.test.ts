// A one-node Slurm of our own, on loopback, from Debian's packages.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { userInfo } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { lacuna } from "../cli/lacuna.js";
import { scratch } from "../io/scratch.js";
import { edited } from "../study/small-study.js";

const { path, save } = scratch();
const daemons = [];
const slurm = (command, ...words) =>
  execFileSync(command, words, { encoding: "utf8", stdio: "pipe" }).trim();
const until = (condition) => vi.waitUntil(condition, { timeout: 200_000, interval: 200 });

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  server.close();
  return port;
}

beforeAll(async () => {
  const { username } = userInfo();
  const settings = `ClusterName=test
    SlurmctldHost=localhost(127.0.0.1)
    SlurmctldPort=${await freePort()}
    SlurmdPort=${await freePort()}
    SlurmUser=${username}
    SlurmdUser=${username}
    AuthType=auth/none
    CredType=cred/none
    ProctrackType=proctrack/pgid
    TaskPlugin=task/none
    SelectType=select/cons_tres
    SelectTypeParameters=CR_Core
    SchedulerParameters=sched_interval=1,batch_sched_delay=0
    SlurmdParameters=config_overrides
    CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
    StateSaveLocation=${path("state")}
    SlurmdSpoolDir=${path("spool")}
    SlurmctldPidFile=${path("slurmctld.pid")}
    SlurmdPidFile=${path("slurmd.pid")}
    NodeName=n1 NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
    PartitionName=main Nodes=n1 Default=YES
    PartitionName=short Nodes=n1`;
  for (const name of ["state", "spool"]) mkdirSync(path(name));
  vi.stubEnv("SLURM_CONF", save("slurm.conf", `${settings.replace(/^ +/gm, "")}\n`));
  vi.stubEnv("PATH", `${process.env.PATH}:/usr/sbin`);
  daemons.push(
    spawn("slurmctld", ["-D"], { stdio: "ignore" }),
    spawn("slurmd", ["-D", "-N", "n1"], { stdio: "ignore" }),
  );
  await vi.waitFor(() => expect(slurm("sinfo", "-h", "-o", "%T")).toBe("idle"), {
    timeout: 90_000,
    interval: 500,
  });
});

afterAll(async () => {
  slurm("scancel", `--user=${userInfo().username}`);
  for (const daemon of daemons) daemon.kill();
  await Promise.all(daemons.map((daemon) => daemon.exitCode ?? once(daemon, "exit")));
  vi.unstubAllEnvs();
});

/** While the file "hold" exists, task 2 stops after its first replicates. */
const PLUGIN = `
import { existsSync, writeFileSync } from "node:fs";
let calls = 0;
export default {
  name: "held",
  async run(data, options, { random }) {
    while (process.env.SLURM_ARRAY_TASK_ID === "2" && ++calls > 5 && existsSync("hold")) {
      writeFileSync("held", "");
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
    return { shape: "direct", estimate: () => ({ estimate: random.normal() }) };
  },
};`;

test("an array with one task cancelled midway is finished by a second submit, and equals one run", async () => {
  const folder = path("it's 100%a $(here)");
  const level = "a b'; $x";
  mkdirSync(folder);
  const within = (name) => join(folder, name);
  writeFileSync(
    within("my study.yaml"),
    edited(["use: propensity, response: x", "use: held"], ["    MAR:", `    "${level}":`]),
  );
  writeFileSync(within("plug in.js"), PLUGIN);
  writeFileSync(within("hold"), "");
  const shared = ["my study.yaml", "--plugin", "plug in.js", "--where", `mechanism=${level}`];
  const submit = async (...words) => {
    const { code, stdout, stderr } = await lacuna(
      ["submit", ...shared, "--partition", "short", "--time", "7", "--memory", "500M", ...words],
      folder,
    );
    expect(code, stderr).toBe(0);
    return stdout;
  };
  const drained = () => until(() => slurm("squeue", "-h") === "");

  expect(await submit("--tasks", "3")).toMatch(/1-3 +submitted/);
  await until(() => existsSync(within("held")));
  const [job, ...resources] = slurm("squeue", "-h", "-r", "-o", "%i %P %l %m")
    .split("\n")
    .find((line) => /_2 /.test(line))
    .split(" ");
  expect(resources).toEqual(["short", "7:00", "500M"]);
  expect(await submit()).not.toContain("submitted");
  slurm("scancel", job);
  await drained();

  const logs = within("results/my study/slurm");
  const logsOf = (prefix) =>
    readdirSync(logs)
      .filter((name) => name.startsWith(prefix))
      .sort()
      .map((name) => readFileSync(join(logs, name), "utf8"));
  expect(logsOf("merge")[0]).toMatch(/shard 2\/3 is unfinished \([1-9]/);
  expect(await submit("--status")).toMatch(/1,3 +finished +100.0%\n2 +unfinished/);

  rmSync(within("hold"));
  expect(await submit()).toMatch(/1,3 +finished.*\n2 +submitted/);
  await drained();
  expect([1, 2, 3].map((task) => logsOf(`task-${task}-`).length)).toEqual([1, 2, 1]);
  expect(logsOf("task-2-").join()).toMatch(/and reused [1-9]/);
  expect(await submit()).toMatch(/merge +finished/);

  await lacuna(["run", ...shared, "--out", "single"], folder);
  expect(readFileSync(within("results/my study/summary.csv"), "utf8")).toBe(
    readFileSync(within("single/summary.csv"), "utf8"),
  );
});
