// Finds a resource whose inputs would take it out of its account.

import { asId } from "../../cloudflare/text";
import { ACCOUNT_PATHS } from "../../shared/accountPaths";
import { UNKNOWN, type SeenResource } from "../engine/seenResource";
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
export function findChange(
  { type, custom, inputAt, ignoreChanges }: SeenResource,
  { account: stored }: Place,
): Change | undefined {
  // Cloudflare's plugin can replace a resource for any other text. A dynamic resource or a
  // component may give its input another meaning, so there only another id counts.
  const mustMatch = custom && type.startsWith("cloudflare:");
  const values = ACCOUNT_PATHS.map(inputAt);
  const input = values.find(asId) ?? values.find((value) => value !== undefined);
  // Some types take a zone in place of an account.
  const isInZone = input === undefined && !!inputAt(["zoneId"]);
  const to = asId(input);
  if (!to && (!mustMatch || input === UNKNOWN || isInZone)) return undefined;
  if (!stored || (mustMatch ? input === stored : to === asId(stored))) return undefined;
  const path = ACCOUNT_PATHS[values.indexOf(input)] ?? [];
  const covering = ["*", path[0], path.join(".")];
  const isIgnored = ignoreChanges.some((ignored) => covering.includes(ignored));
  return { stored, input, isIgnored };
}
