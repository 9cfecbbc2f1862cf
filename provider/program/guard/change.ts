// Finds a resource whose inputs would take it out of its account.

import * as pulumi from "@pulumi/pulumi";
import { asId } from "../../cloudflare/text";
import { ACCOUNT_PATHS } from "../../shared/accountPaths";
import { propertyOf } from "../../shared/propertyOf";
import { awaitValue } from "../engine/outputValue";
import type { Place } from "../state/accounts";

/** How a resource's inputs differ from the state. */
export interface Change {
  /** The id as the state spells it. */
  stored: string;
  /** What the inputs give in its place, which may be a credential. */
  input: unknown;
  /** Its `ignoreChanges` option covers the id, so only a replacement would take the new one. */
  isIgnored: boolean;
}

/** The change that the resource's inputs make, if any. */
export async function findChange(
  { type, custom, props, opts }: pulumi.ResourceTransformArgs,
  { account: stored }: Place,
): Promise<Change | undefined> {
  // Cloudflare's plugin can replace a resource for any other text. A dynamic resource or a
  // component may give its input another meaning, so there only another id counts.
  const mustMatch = custom && type.startsWith("cloudflare:");
  const values = await Promise.all(ACCOUNT_PATHS.map((path) => inputAt(props, path)));
  const input = values.find(asId) ?? values.find((value) => value !== undefined);
  // Some types take a zone in place of an account.
  const isInZone = input === undefined && !!(await inputAt(props, ["zoneId"]));
  const to = asId(input);
  if (!to && (!mustMatch || input === pulumi.unknown || isInZone)) return undefined;
  if (!stored || (mustMatch ? input === stored : to === asId(stored))) return undefined;
  const path = ACCOUNT_PATHS[values.indexOf(input)] ?? [];
  const covering = ["*", path[0], path.join(".")];
  const isIgnored = (opts.ignoreChanges ?? []).some((ignored) => covering.includes(ignored));
  return { stored, input, isIgnored };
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
