import { writeFile } from "node:fs/promises";
import path from "node:path";
import type { Flags } from "../engine/flags";
import { assertRead, userWith, type Bench } from "./bench";
import { interleave, printRatio, type Work } from "./measure";
import { PROGRAMS } from "./programs";

const ROUNDS = 21;
const SLOW_ROUNDS = 5;

/** A preview of this program, for a member of so many organizations. */
export function preview(bench: Bench, program: string, organizations = 1, flags: Flags = {}): Work {
  const { project, sandbox, standIn } = bench;
  const user = userWith(organizations);
  return async (extra) => {
    standIn.script.user = [user];
    await writeFile(path.join(project, "index.js"), program);
    Object.assign(sandbox.env, extra);
    const started = performance.now();
    assertRead(await sandbox.operate("preview", flags));
    return performance.now() - started;
  };
}

/** One `CloudflareUser` beside other dynamic providers. */
export async function compareProviders(bench: Bench): Promise<void> {
  const { ours, handWritten, doesNothing } = await interleave(ROUNDS, {
    ours: preview(bench, PROGRAMS.ours),
    handWritten: preview(bench, PROGRAMS.handWritten),
    doesNothing: preview(bench, PROGRAMS.doesNothing),
  });
  printRatio("Preview / a provider that does nothing", ours, doesNothing);
  printRatio("Preview / a hand-written provider", ours, handWritten);
}

/** What many organizations, and the policy pack, add to a preview. */
export async function compareAdditions(bench: Bench): Promise<void> {
  const under = (policyPack: string): Work => preview(bench, PROGRAMS.ours, 1, { policyPack });
  const costs = await interleave(SLOW_ROUNDS, {
    base: preview(bench, PROGRAMS.ours),
    many: preview(bench, PROGRAMS.ours, 500),
    more: preview(bench, PROGRAMS.ours, 2000),
    ourPack: under("node_modules/pulumi-cloudflare-user/policy"),
    emptyPack: under("empty-pack"),
  });
  printRatio("Preview, added by 2,000 organizations / by 500", costs.more, costs.many, costs.base);
  printRatio("Preview under the pack / under an empty one", costs.ourPack, costs.emptyPack);
}
