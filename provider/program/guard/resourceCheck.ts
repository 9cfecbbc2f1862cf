// Compares each resource, as it is registered, with the account that the state gives it. Only a
// resource transform sees both before the engine acts. One serves the whole run, and changes nothing.

import { AsyncResource } from "node:async_hooks";
import * as pulumi from "@pulumi/pulumi";
import { namesOf } from "../../cloudflare/identity/accounts";
import { awaitValue } from "../engine/outputValue";
import { perRun } from "../engine/perRun";
import { inRun } from "../engine/run";
import { failRun } from "../failRun";
import type { RegisteredUser } from "../registeredUser";
import { canHaveAccount, keyOf } from "../state/accounts";
import { readState } from "../state/read";
import { decideChange, findChange, likelySource, type Change } from "./change";
import { explainMoves, explainRefusedChange, LOCKED_OUTAGE } from "./messages";
import type { Verdict } from "./verdict";

// A program does not say when it has registered its last resource. This long a pause counts as that.
const PAUSE_MS = 3000;

/** What the `CloudflareUser`s of a run have in common. */
class Check {
  hasTransform = false;
  isLocked = false;
  accepted: Verdict[] = [];
  /** The names of accounts by id, as far as the reads have given them. */
  names: Record<string, string> = {};
  /** The moves that no warning has named yet. */
  moves: Change[] = [];
  /** When an account was last accepted, or a resource last checked. */
  lastActive = 0;
}

const currentCheck = perRun(() => new Check());

/** From now on, no resource of this run may change its account, and no pin may move. */
export function lockRun(user: RegisteredUser): void {
  currentCheck().isLocked = true;
  registerTransform(user);
  // No check waits for the names, since the read may itself wait for a resource.
  const { organizations, provenance } = user.read;
  pulumi.all([organizations, provenance]).apply(([list, known]) => {
    Object.assign(currentCheck().names, namesOf(list), known?.names);
  });
}

/** Whether any `CloudflareUser` of this run has had `lockAccounts` so far. */
export function isRunLocked(): boolean {
  return currentCheck().isLocked;
}

/** From now on, checks each resource that would enter this account. Most stacks have none that can. */
export async function checkResourcesEntering(
  user: RegisteredUser,
  verdict: Verdict,
): Promise<void> {
  const check = currentCheck();
  check.accepted.push(verdict);
  Object.assign(check.names, verdict.chosen.names);
  check.lastActive = Date.now();
  if (usesOtherAccount(verdict)) registerTransform(user);
  // The SDK makes each resource wait for this too, but does not promise to do so after its inputs.
  await inRun.after(pulumi.runtime.awaitStackRegistrations());
}

/** Waits until the resources that could enter this account seem to be checked. */
export async function afterResourcesEntering(verdict: Verdict): Promise<void> {
  if (usesOtherAccount(verdict)) await pause();
}

function usesOtherAccount({ state, chosen }: Verdict): boolean {
  return [...state.inUse.keys()].some((id) => id !== chosen.id);
}

function registerTransform(user: RegisteredUser): void {
  if (currentCheck().hasTransform) return;
  currentCheck().hasTransform = true;
  // Unbound, the transform of an inline program would not find Pulumi's engine.
  const transform = AsyncResource.bind(async (resource: pulumi.ResourceTransformArgs) => {
    if (canHaveAccount(resource.type)) await guardResource(user, resource);
    return undefined;
  });
  pulumi.runtime.registerResourceTransform(transform);
}

// This must not throw, or an inline program would end without the resource, and Pulumi delete it.
async function guardResource(
  user: RegisteredUser,
  resource: pulumi.ResourceTransformArgs,
): Promise<void> {
  const check = currentCheck();
  check.lastActive = Date.now();
  const change = await findChange(resource, async () => {
    const state = await readState();
    // Only the lock brings a run here without its state.
    if (state.outcome === "failed") return failRun(user, LOCKED_OUTAGE);
    const { type, name, opts } = resource;
    const parentUrn = opts.parent && (await awaitValue(opts.parent.urn));
    return state.resources.get(keyOf(parentUrn, type, name));
  });
  if (!change) return;

  const source = likelySource(change, check.accepted);
  const action = decideChange(change, source, check.isLocked);
  if (action === "refuse") return failRun(user, explainRefusedChange(change, source, check));
  if (action === "move") {
    check.moves.push(change);
    if (check.moves.length === 1) void warnOfMoves();
  }
}

async function warnOfMoves(): Promise<void> {
  const check = currentCheck();
  await pause();
  inRun.warn(explainMoves(check.moves.splice(0), check.names));
}

async function pause(): Promise<void> {
  const left = (): number => currentCheck().lastActive + PAUSE_MS - Date.now();
  while (left() > 0) await inRun.sleep(left());
}
