// Finds a resource whose inputs would take it out of its account, and decides whether they may.

import * as pulumi from "@pulumi/pulumi";
import { asId } from "../../cloudflare/text";
import { ACCOUNT_PATHS } from "../../shared/accountPaths";
import { propertyOf } from "../../shared/propertyOf";
import { awaitValue } from "../engine/outputValue";
import type { Verdict } from "./verdict";

/** A resource whose inputs do not give the account that the state has it in. */
export interface Change {
  type: string;
  name: string;
  /** Its account as the state spells it, and what its inputs give, which may be a credential. */
  stored: string;
  input: unknown;
  /** The same as ids. There is no `to` where the input names no other account. */
  from: string;
  to: string | undefined;
  /** Its `ignoreChanges` option covers the account, so Pulumi would leave it where it is. */
  isIgnored: boolean;
}

/** The change that the resource's inputs make, if any. It asks for the stored id only if need be. */
export async function findChange(
  { type, name, custom, props, opts }: pulumi.ResourceTransformArgs,
  readStored: () => Promise<string | undefined>,
): Promise<Change | undefined> {
  // Cloudflare's plugin replaces a resource for any other text. A dynamic resource or a component
  // may give its input another meaning, so there only another id counts.
  const mustMatch = custom && type.startsWith("cloudflare:");
  const values = await Promise.all(ACCOUNT_PATHS.map((path) => inputAt(props, path)));
  const input = values.find(asId) ?? values.find((value) => value !== undefined);
  // Some types take a zone in place of an account.
  const isInZone = input === undefined && !!(await inputAt(props, ["zoneId"]));
  const to = asId(input);
  if (!to && (!mustMatch || input === pulumi.unknown || isInZone)) return undefined;

  const stored = await readStored();
  const from = asId(stored);
  if (!stored || !from || (mustMatch ? input === stored : to === from)) return undefined;
  const path = ACCOUNT_PATHS[values.indexOf(input)] ?? [];
  const covering = ["*", path[0], path.join(".")];
  const isIgnored = (opts.ignoreChanges ?? []).some((ignored) => covering.includes(ignored));
  return { type, name, stored, input, from, to: to === from ? undefined : to, isIgnored };
}

/** What a run does with a change. One without a {@link likelySource} is the lock's concern alone. */
export function decideChange(
  change: Change,
  source: Verdict | undefined,
  isLocked: boolean,
): "go on" | "move" | "refuse" {
  if (isLocked) return "refuse";
  if (!source || change.isIgnored) return "go on";
  const canFinish = !source.unreachableAccounts.includes(change.from);
  return source.chosen.isNamedById && canFinish ? "move" : "refuse";
}

/** The verdict of the `CloudflareUser` that most likely gave the new id. The inputs do not say. */
export function likelySource({ to }: Change, accepted: Verdict[]): Verdict | undefined {
  const candidates = accepted.filter(({ chosen }) => chosen.id === to);
  // One that is new to the account comes first, so that another's id cannot let its resources in.
  const isNew = (each: Verdict): boolean => !isSettled(each) && !each.chosen.isNamedById;
  return (
    candidates.find(isNew) ?? candidates.find(({ chosen }) => chosen.isNamedById) ?? candidates[0]
  );
}

/** Whether the `CloudflareUser` chose the account of its pin, and is expected in no other. */
export function isSettled({ state, chosen, expected }: Verdict): boolean {
  return state.pin?.accountId === chosen.id && expected.every((id) => id === chosen.id);
}

// Undefined where the input is absent, and `pulumi.unknown` where it is unknown.
async function inputAt(value: unknown, [key, ...rest]: string[]): Promise<unknown> {
  // A value that is secret, unknown or from a resource comes as an output.
  if (pulumi.Output.isInstance(value)) {
    const known = await awaitValue(value.apply((inner) => ({ inner })));
    if (!known) return pulumi.unknown;
    value = known.inner;
  }
  return key === undefined ? (value ?? undefined) : inputAt(propertyOf(value, key), rest);
}
