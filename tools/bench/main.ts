// npm run bench: the packed package beside its alternatives. docs/benchmark.md has the method.

import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { cpus, tmpdir } from "node:os";
import path from "node:path";
import { version as sdkVersion } from "@pulumi/pulumi/version";
import { findEngine } from "../engine/find";
import { createSandbox } from "../engine/sandbox";
import { CHECKOUT, mustRun, runMain } from "../process";
import { startStandIn } from "../standIn/server";
import { ACCOUNT_ID } from "../standIn/wire";
import { compareCommands, compareFromAfar, compareNameMatching } from "./commands";
import { compareAdditions, compareProviders } from "./previews";
import { EMPTY_PACK, OFFICIAL_SDK, officialScript } from "./programs";
import { compareComponents, compareManyResources, compareStateReads } from "./state";

const PARTS = {
  providers: compareProviders,
  additions: compareAdditions,
  commands: compareCommands,
  names: compareNameMatching,
  tls: compareFromAfar,
  state: compareStateReads,
  resources: compareManyResources,
  components: compareComponents,
};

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
    `${machine}, with ${engine.hasLanguageHost ? "Pulumi's" : "a stand-in for the"} language host.`,
  );
  const wanted = process.argv.slice(2);
  const parts = Object.entries(PARTS).filter(
    ([name]) => wanted.length === 0 || wanted.includes(name),
  );
  if (parts.length < wanted.length)
    throw new Error(`The parts are ${Object.keys(PARTS).join(", ")}.`);
  console.log("Installing and measuring (about 20 minutes for all parts)...\n");
  const project = await mkdtemp(path.join(tmpdir(), "cloudflare-user-bench-"));
  const standIn = await startStandIn();
  try {
    await install(project);
    console.log("| Work / beside | Time | Peak memory |\n| --- | --- | --- |");
    for (const [, compare] of parts) {
      const sandbox = await createSandbox(engine, project);
      Object.assign(sandbox.env, standIn.env, {
        CLOUDFLARE_ACCOUNT_ID: ACCOUNT_ID,
        // Reading a CA bundle would add the same time to every process, and blur the ratios.
        NODE_EXTRA_CA_CERTS: undefined,
      });
      await compare({ project, sandbox, standIn }).finally(sandbox.remove);
    }
  } finally {
    await Promise.all([standIn.close(), rm(project, { recursive: true, force: true })]);
  }
});
