// npm start: the root stack on a real engine, against the stand-in or, with --live, Cloudflare.

import path from "node:path";
import { parseArgs } from "node:util";
import { findEngine } from "./engine/find";
import type { Flags, Operation } from "./engine/operate";
import { createSandbox, type Sandbox } from "./engine/sandbox";
import { CHECKOUT, isNetworkVariable, runMain } from "./process";
import { startStandIn } from "./standIn/server";
import { success, wireOrganization, wireUser } from "./standIn/wire";

const NEXT_STEPS = `That was a stand-in's data, and nothing is left of the stack. To do the same as yourself,
create a token with User Details Read and Account Settings Read, then run:

  CLOUDFLARE_API_TOKEN=<your token> npm start -- --live`;

const OTHER_ACCOUNT = "b0a1f2e3d4c5b6a798897a6b5c4d3e2f";

interface Outcome {
  ok: boolean;
  output: string;
}

function heading(text: string): void {
  console.log(`\n=== ${text}\n`);
}

async function show(sandbox: Sandbox, operation: Operation, changes: Flags = {}): Promise<Outcome> {
  const flags: Flags = {
    policyPacks: [await sandbox.policyPack(path.join(CHECKOUT, "policy"))],
    suppressProgress: true,
    ...changes,
  };
  const { status, output } = await sandbox.operate(operation, flags, { echo: true });
  return { ok: status === 0, output };
}

async function deploy(sandbox: Sandbox): Promise<void> {
  if (!(await show(sandbox, "up")).ok)
    throw new Error("The deployment failed; Pulumi says why above.");
}

function assertRefused({ ok, output }: Outcome, reason: string): void {
  if (ok || !output.includes(reason)) throw new Error("That should have been refused.");
}

async function againstStandIn(sandbox: Sandbox): Promise<void> {
  const standIn = await startStandIn();
  try {
    Object.assign(sandbox.env, standIn.env);
    heading(
      "pulumi up, under the policy pack. The engine is real; the user is a local stand-in's.",
    );
    await deploy(sandbox);

    heading(
      "The same stack, for a user without two-factor authentication. This should be refused.",
    );
    standIn.script.user = [success(wireUser({ two_factor_authentication_enabled: false }))];
    assertRefused(await show(sandbox, "preview"), "two-factor-enabled");

    heading(
      "pulumi up with another account's token, and no policy pack. This should be refused too.",
    );
    const organizations = [wireOrganization(OTHER_ACCOUNT, "Side project")];
    standIn.script.user = [];
    standIn.logins.set("other-token", { user: wireUser({ organizations }), accounts: [] });
    sandbox.env.CLOUDFLARE_API_TOKEN = "other-token";
    // Pulumi lists the outputs of a failed run as removed, although it keeps them.
    assertRefused(
      await show(sandbox, "up", { policyPacks: [], suppressOutputs: true }),
      "but this run chose",
    );
  } finally {
    await standIn.close();
  }
}

async function againstCloudflare(sandbox: Sandbox): Promise<void> {
  for (const [name, value] of Object.entries(process.env)) {
    if (isNetworkVariable(name)) sandbox.env[name] = value;
  }
  heading("pulumi up, under the policy pack, with your credential. Cloudflare is only read.");
  await deploy(sandbox);
}

runMain(async () => {
  const { live } = parseArgs({ options: { live: { type: "boolean" } } }).values;
  const sandbox = await createSandbox(await findEngine(), CHECKOUT);
  // Ctrl-C reaches Pulumi too, which fails the step. This process stays to clean up.
  process.once("SIGINT", () => undefined);
  try {
    await (live ? againstCloudflare : againstStandIn)(sandbox);
  } finally {
    heading("Cleaning up.");
    const destroyed = await sandbox.operate("destroy");
    await sandbox.remove();
    if (destroyed.status !== 0) {
      console.error(destroyed.output);
      process.exitCode = 1;
    }
  }
  if (!live) console.log(NEXT_STEPS);
});
