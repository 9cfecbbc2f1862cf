// What the read of the state, and the lock, add to a preview.

import { writeFile } from "node:fs/promises";
import path from "node:path";
import { ACCOUNT_ID } from "../standIn/wire";
import { assertRead, type Bench } from "./bench";
import { interleave, printRatio } from "./measure";
import { preview, SLOW_ROUNDS } from "./previews";
import { largeStack, smallStack } from "./programs";

const LARGE_STATE_ROUNDS = 3;
const BYTES_PER_RESOURCE = 40_000;

/** Previews that read no state, 4 MB and 40 MB, and those of 2,000 deployed resources. */
export async function compareStateReads(bench: Bench): Promise<void> {
  const { project, sandbox } = bench;
  const none = await stackWith(bench, 0);
  const sizes = await interleave(LARGE_STATE_ROUNDS, {
    none: preview(bench, smallStack(none)),
    large: preview(bench, smallStack(await stackWith(bench, 4))),
    larger: preview(bench, smallStack(await stackWith(bench, 40))),
  });
  printRatio("Preview that reads 4 MB of state / an empty state", sizes.large, sizes.none);
  printRatio("Preview, added by 40 MB of state / by 4 MB", sizes.larger, sizes.large, sizes.none);

  await writeFile(path.join(project, "index.js"), largeStack({}));
  // Otherwise Pulumi writes the whole state after each resource.
  Object.assign(sandbox.env, { PULUMI_SKIP_CHECKPOINTS: "true", NODE_OPTIONS: undefined });
  assertRead(await sandbox.operate("up"));
  const { unread, read, locked } = await interleave(SLOW_ROUNDS, {
    unread: preview(bench, largeStack({ readStack: none })),
    read: preview(bench, largeStack({})),
    locked: preview(bench, largeStack({ lockAccounts: true })),
  });
  printRatio("Preview of 2,000 resources / with an empty state read", read, unread);
  printRatio("The same with the lock / without", locked, read);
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
