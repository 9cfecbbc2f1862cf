// What the read of the state, and the resource check, add to a preview.

import { writeFile } from "node:fs/promises";
import path from "node:path";
import { ACCOUNT_ID } from "../standIn/wire";
import { assertRead, type Bench } from "./bench";
import { interleave, printRatio } from "./measure";
import { preview } from "./previews";
import { largeStack, sharedArguments, smallStack } from "./programs";

const LARGE_STATE_ROUNDS = 5;
const MANY_RESOURCES_ROUNDS = 7;
const SHARED_ARGUMENTS_ROUNDS = 21;
const BYTES_PER_RESOURCE = 40_000;

/** Previews that read no state, 4 MB and 40 MB of it. */
export async function compareStateReads(bench: Bench): Promise<void> {
  const none = await stackWith(bench, 0);
  const sizes = await interleave(LARGE_STATE_ROUNDS, {
    none: preview(bench, smallStack(none)),
    large: preview(bench, smallStack(await stackWith(bench, 4))),
    larger: preview(bench, smallStack(await stackWith(bench, 40))),
  });
  printRatio("Preview that reads 4 MB of state / an empty state", sizes.large, sizes.none);
  printRatio("Preview, added by 40 MB of state / by 4 MB", sizes.larger, sizes.large, sizes.none);
}

/** Previews of 2,000 deployed resources, and the same without their check or their state. */
export async function compareManyResources(bench: Bench): Promise<void> {
  await deploy(bench, largeStack(true));
  const { checked, unchecked, unread } = await interleave(MANY_RESOURCES_ROUNDS, {
    checked: preview(bench, largeStack(true)),
    unchecked: preview(bench, largeStack(false)),
    unread: preview(bench, largeStack(true, await stackWith(bench, 0))),
  });
  printRatio("Preview of 2,000 resources / with an empty state read", checked, unread);
  printRatio("Preview of 2,000 resources / under lockAccounts: false", checked, unchecked);
}

/** The same for components that have resources as their arguments. */
export async function compareComponents(bench: Bench): Promise<void> {
  await deploy(bench, sharedArguments(true));
  const { checked, unchecked } = await interleave(SHARED_ARGUMENTS_ROUNDS, {
    checked: preview(bench, sharedArguments(true)),
    unchecked: preview(bench, sharedArguments(false)),
  });
  printRatio("Preview of 100 components / under lockAccounts: false", checked, unchecked);
}

async function deploy({ project, sandbox }: Bench, program: string): Promise<void> {
  await writeFile(path.join(project, "index.js"), program);
  // Otherwise Pulumi writes the whole state after each resource.
  sandbox.env.PULUMI_SKIP_CHECKPOINTS = "true";
  assertRead(await sandbox.operate("up"));
}

// Makes another stack with so many megabytes of JSON in small fields, and gives its name.
async function stackWith({ project, sandbox }: Bench, megabytes: number): Promise<string> {
  const stack = `state-${megabytes}`.padEnd(sandbox.stackName.length, "_");
  const item = { ip: "192.0.2.1", ttl: 1, on: true, tags: ["a", "b"] };
  const length = BYTES_PER_RESOURCE / (JSON.stringify(item).length + 1);
  const outputs = { accountId: ACCOUNT_ID, items: Array.from({ length }, () => item) };
  const type = "cloudflare:index/list:List";
  const resources = Array.from({ length: (megabytes * 1e6) / BYTES_PER_RESOURCE }, (_, n) => ({
    urn: `urn:pulumi:${stack}::bench::${type}::list-${n}`,
    type,
    outputs,
  }));
  const file = path.join(project, "state.json");
  await writeFile(file, JSON.stringify({ version: 3, deployment: { resources } }));
  await sandbox.pulumi("stack", "init", "--no-select", stack);
  await sandbox.pulumi("stack", "import", "--stack", stack, "--file", file);
  return stack;
}
