// npm start: the examples on a real engine, against the stand-in or, with --live, Cloudflare.

import { mkdtemp, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { parseArgs } from "node:util";
import { findEngine, type Engine } from "./engine/find";
import type { Flags, Operation } from "./engine/flags";
import { createSandbox, type Sandbox } from "./engine/sandbox";
import { CHECKOUT, isNetworkVariable, runMain } from "./process";
import { startStandIn, TOKEN, type StandIn } from "./standIn/server";
import { ACCOUNT_ID, success, wireOrganization, wireUser } from "./standIn/wire";

const NEXT_STEPS = `
That was a stand-in's data, and nothing is left of the stacks. To read your own user, with a program
that only writes a local file, create a token with User Details Read and Account Settings Read, then run:

  CLOUDFLARE_API_TOKEN=<your token> npm start -- --live`;

const UNDER_PACK: Flags = { policyPack: path.join(CHECKOUT, "policy") };

const OTHER_ACCOUNT = "b0a1f2e3d4c5b6a798897a6b5c4d3e2f";

interface Step {
  heading: string;
  operation?: Operation;
  flags?: Flags;
  /** Words of the refusal that the step must end in. */
  refusal?: string;
}

async function show(sandbox: Sandbox, step: Step): Promise<void> {
  const { heading, operation = "up", refusal } = step;
  console.log(`\n=== ${heading}\n`);
  const flags = { suppressProgress: true, ...step.flags };
  const { status, output } = await sandbox.operate(operation, flags, { echo: true });
  if (refusal === undefined) {
    if (status !== 0) throw new Error("The deployment failed; Pulumi says why above.");
  } else if (status === 0 || !output.includes(refusal)) {
    throw new Error("That should have been refused.");
  }
}

// The root stack writes a wrangler config, which its destroy removes.
async function showLive(engine: Engine): Promise<void> {
  const sandbox = await createSandbox(engine, CHECKOUT);
  try {
    for (const [name, value] of Object.entries(process.env)) {
      if (isNetworkVariable(name)) sandbox.env[name] = value;
    }
    await show(sandbox, {
      heading: "pulumi up, under the policy pack, with your credential. Cloudflare is only read.",
      flags: UNDER_PACK,
    });
  } finally {
    const destroyed = await sandbox.operate("destroy");
    await sandbox.remove();
    if (destroyed.status !== 0) {
      console.error(destroyed.output);
      process.exitCode = 1;
    }
  }
}

type Scene = (
  sandbox: Sandbox,
  use: (example: string) => Promise<void>,
  standIn: StandIn,
) => Promise<void>;

async function onNewStack(engine: Engine, name: string, scene: Scene): Promise<void> {
  const standIn = await startStandIn();
  // Inside the checkout, where the package's own name resolves.
  const project = await mkdtemp(path.join(CHECKOUT, "build/demo-"));
  const use = (example: string): Promise<void> =>
    writeFile(
      path.join(project, "index.js"),
      `module.exports = require("../examples/${example}");`,
    );
  let sandbox: Sandbox | undefined;
  try {
    const runtime = "{ name: nodejs, options: { typescript: false } }";
    const settings = `name: ${name}\nmain: index.js\nruntime: ${runtime}\n`;
    await writeFile(path.join(project, "Pulumi.yaml"), settings);
    sandbox = await createSandbox(engine, project, "dev");
    Object.assign(sandbox.env, standIn.env);
    await scene(sandbox, use, standIn);
  } finally {
    await sandbox?.remove();
    await Promise.all([standIn.close(), rm(project, { recursive: true, force: true })]);
  }
}

const quickStart: Scene = async (sandbox, use, standIn) => {
  await use("quick-start");
  await show(sandbox, {
    heading:
      "The README's program, under the policy pack. The engine is real; Cloudflare is a stand-in.",
    flags: UNDER_PACK,
  });
  standIn.script.user = [success(wireUser({ two_factor_authentication_enabled: false }))];
  await show(sandbox, {
    heading: "The same stack, for a user without two-factor authentication. This is refused.",
    operation: "preview",
    flags: UNDER_PACK,
    refusal: "two-factor-enabled",
  });
};

const userFacts: Scene = async (sandbox, use) => {
  await use("quick-start/withUser");
  await show(sandbox, { heading: "The README's second program, with the facts about the user." });
};

const adoption: Scene = async (sandbox, use, standIn) => {
  const organizations = [
    wireOrganization(ACCOUNT_ID, "Production"),
    wireOrganization(OTHER_ACCOUNT, "Side project"),
  ];
  standIn.logins.set(TOKEN, { user: wireUser({ organizations }), accounts: organizations });

  await use("adoption/before");
  await show(sandbox, { heading: "Another stack has a bucket with a hard-coded account id." });
  await use("adoption/after");
  sandbox.env.CLOUDFLARE_ACCOUNT_ID = OTHER_ACCOUNT;
  await show(sandbox, {
    heading: "It switches to accountId, in a shell that names another account. This is refused.",
    refusal: "but this run chose",
  });
  delete sandbox.env.CLOUDFLARE_ACCOUNT_ID;
  await show(sandbox, { heading: "Without that variable it deploys, and the bucket stays." });
};

runMain(async () => {
  const { live } = parseArgs({ options: { live: { type: "boolean" } } }).values;
  const engine = await findEngine();
  // Ctrl-C reaches Pulumi too, which fails the step. This process stays to clean up.
  process.once("SIGINT", () => undefined);
  if (live) return showLive(engine);

  await onNewStack(engine, "quick-start", quickStart);
  await onNewStack(engine, "user-facts", userFacts);
  await onNewStack(engine, "adoption", adoption);
  console.log(NEXT_STEPS);
});
