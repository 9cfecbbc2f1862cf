// npm run bench: the packed package beside its alternatives. docs/benchmark.md has the method.

import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { cpus, tmpdir } from "node:os";
import path from "node:path";
import { version as sdkVersion } from "@pulumi/pulumi/version";
import { findEngine } from "../engine/find";
import { createSandbox, type Sandbox } from "../engine/sandbox";
import { CHECKOUT, isolatedEnv, mustRun, run, runMain, type Finished } from "../process";
import { certify } from "../standIn/certificate";
import { startStandIn, type StandIn } from "../standIn/server";
import {
  ACCOUNT_ID,
  success,
  USER_ID,
  wireOrganization,
  wireUser,
  type Reply,
} from "../standIn/wire";
import { interleave, type Cost, type Work } from "./measure";
import { EMPTY_PACK, OFFICIAL_SDK, officialScript, PROGRAMS } from "./programs";
import { startRelay } from "./relay";

const PREVIEW_ROUNDS = 11;
const COMMAND_ROUNDS = 21;
const AFAR_ROUNDS = 9;
const ROUND_TRIP_MS = 80;
const COMMAND = "node_modules/pulumi-cloudflare-user/dist/cli/main.js";

function userWith(count: number): Reply {
  const permissions = Array.from({ length: 120 }, (_, n) => `#product_${(n * 37) % 120}:read`);
  const organizations = Array.from({ length: count }, (_, n) =>
    wireOrganization(n === 0 ? ACCOUNT_ID : String(n).padStart(32, "0"), `Account ${n}`, {
      permissions,
    }),
  );
  // As text, so that the stand-in does not encode it while the clock runs.
  const text = JSON.stringify(success(wireUser({ organizations })).json);
  return { text, headers: { "content-type": "application/json" } };
}

// A run that fails early would look fast.
function assertRead({ status, output }: Finished): void {
  if (status !== 0 || !output.includes(USER_ID))
    throw new Error(`A run did not read the user:\n${output}`);
}

function ratio(label: string, ours: Cost, other: Cost, base?: Cost): void {
  const cells = (["milliseconds", "mebibytes"] as const).map((key) => {
    const [a, b] = [ours[key] - (base?.[key] ?? 0), other[key] - (base?.[key] ?? 0)];
    return `${(a / b).toFixed(2)} (${a.toFixed(1)} / ${b.toFixed(1)} ${key === "mebibytes" ? "MiB" : "ms"})`;
  });
  console.log(`| ${[label, ...cells].join(" | ")} |`);
}

async function comparePreviews(project: string, sandbox: Sandbox, standIn: StandIn): Promise<void> {
  const preview =
    (program: string, user = userWith(1), pack?: string): Work =>
    async (extra) => {
      standIn.script.user = [user];
      await writeFile(path.join(project, "index.js"), program);
      Object.assign(sandbox.env, extra);
      const policyPacks = pack ? [await sandbox.policyPack(path.join(project, pack))] : [];
      const finished = await sandbox.operate("preview", { policyPacks });
      assertRead(finished);
      return finished.milliseconds;
    };

  const previews = await interleave(PREVIEW_ROUNDS, {
    ours: preview(PROGRAMS.ours),
    handWritten: preview(PROGRAMS.handWritten),
    doesNothing: preview(PROGRAMS.doesNothing),
    fifty: preview(PROGRAMS.ours, userWith(50)),
    fiveHundred: preview(PROGRAMS.ours, userWith(500)),
    ourPack: preview(PROGRAMS.ours, userWith(1), "node_modules/pulumi-cloudflare-user/policy"),
    emptyPack: preview(PROGRAMS.ours, userWith(1), "empty-pack"),
  });
  ratio("Preview / a hand-written provider", previews.ours, previews.handWritten);
  ratio("Preview / a provider that does nothing", previews.ours, previews.doesNothing);
  ratio(
    "Preview, added by 500 organizations / by 50",
    previews.fiveHundred,
    previews.fifty,
    previews.ours,
  );
  ratio(
    "Preview, added by the pack / by an empty one",
    previews.ourPack,
    previews.emptyPack,
    previews.ours,
  );
}

function script(project: string, file: string, env: NodeJS.ProcessEnv): Work {
  return async (extra) => {
    const started = performance.now();
    assertRead(await run(process.execPath, [file], { cwd: project, env: { ...env, ...extra } }));
    return performance.now() - started;
  };
}

async function compareCommands(project: string, sandbox: Sandbox, standIn: StandIn): Promise<void> {
  const command =
    (file: string, user = userWith(1)): Work =>
    (extra) => {
      standIn.script.user = [user];
      return script(project, file, sandbox.env)(extra);
    };
  const commands = await interleave(COMMAND_ROUNDS, {
    ours: command(COMMAND),
    official: command("official.js"),
    fifty: command(COMMAND, userWith(50)),
    fiveHundred: command(COMMAND, userWith(500)),
  });
  ratio("Command / the official SDK", commands.ours, commands.official);
  ratio(
    "Command, added by 500 organizations / by 50",
    commands.fiveHundred,
    commands.fifty,
    commands.ours,
  );
}

// The account made at sign-up has no id in /user, so its read takes the account list too.
async function compareFromAfar(project: string): Promise<void> {
  const { caFile, tls } = await certify(project);
  const standIn = await startStandIn(tls);
  const relay = await startRelay(standIn.baseUrl, ROUND_TRIP_MS);
  standIn.script.user = [
    success(wireUser({ organizations: [wireOrganization("0", "Production")] })),
  ];
  const env = {
    ...isolatedEnv(),
    ...standIn.env,
    CLOUDFLARE_BASE_URL: relay.url,
    NODE_EXTRA_CA_CERTS: caFile,
  };
  try {
    const { ours, official } = await interleave(AFAR_ROUNDS, {
      ours: script(project, COMMAND, env),
      official: script(project, "official-list.js", env),
    });
    // A call that the command left out would make it look fast.
    if (standIn.requests.length !== 2 * 3 * (AFAR_ROUNDS + 1)) {
      throw new Error("The command and the SDK did not each make three calls.");
    }
    ratio(`Command over TLS at ${ROUND_TRIP_MS} ms / the official SDK`, ours, official);
  } finally {
    relay.close();
    await standIn.close();
  }
}

async function install(project: string): Promise<void> {
  const files = {
    "package.json": "{}",
    "Pulumi.yaml":
      "name: bench\nmain: index.js\nruntime: { name: nodejs, options: { typescript: false } }\n",
    "official.js": officialScript(false),
    "official-list.js": officialScript(true),
    ...EMPTY_PACK,
  };
  await mkdir(path.join(project, "empty-pack"));
  for (const [name, text] of Object.entries(files)) await writeFile(path.join(project, name), text);
  const packed = await mustRun("npm", ["pack", "--silent", CHECKOUT], { cwd: project });
  await mustRun(
    "npm",
    ["install", `./${packed.trim()}`, `@pulumi/pulumi@${sdkVersion}`, OFFICIAL_SDK],
    { cwd: project },
  );
}

runMain(async () => {
  const engine = await findEngine();
  const machine = `${cpus().length} x ${cpus()[0]?.model ?? "CPU"}, Node ${process.version}`;
  console.log(
    `${machine}, programs run ${engine.hasLanguageHost ? "under the language host" : "inline"}.`,
  );
  console.log("Installing and measuring (about 8 minutes)...\n");
  const project = await mkdtemp(path.join(tmpdir(), "cloudflare-user-bench-"));
  const standIn = await startStandIn();
  let sandbox: Sandbox | undefined;
  try {
    await install(project);
    sandbox = await createSandbox(engine, project);
    Object.assign(sandbox.env, standIn.env, {
      CLOUDFLARE_ACCOUNT_ID: ACCOUNT_ID,
      // Reading a CA bundle would add the same time to every process, and blur the ratios.
      NODE_EXTRA_CA_CERTS: undefined,
    });
    console.log("| Work / beside | Time | Peak memory |\n| --- | --- | --- |");
    await comparePreviews(project, sandbox, standIn);
    await compareCommands(project, sandbox, standIn);
    await compareFromAfar(project);
  } finally {
    await Promise.all([
      standIn.close(),
      sandbox?.remove(),
      rm(project, { recursive: true, force: true }),
    ]);
  }
});
