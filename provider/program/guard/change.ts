// Finds out whether a resource's inputs would take it out of its account. Many types name only a
// zone, and the state does not say whose that is. There the zone stands for the account.

import { asId } from "../../cloudflare/text";
import { ACCOUNT_PATHS, ZONE_PATHS } from "../../shared/accountPaths";
import { UNKNOWN, type SeenResource } from "../engine/seenResource";
import type { Place } from "../state/accounts";

const PATHS = { account: ACCOUNT_PATHS, zone: ZONE_PATHS };

/** How a resource's inputs differ from the state. */
export interface Change {
  /** Which of the two it would leave. */
  kind: keyof Place;
  /** That one's id, as the state spells it. */
  stored: string;
  /** What the inputs give in its place, which may be a credential. */
  input: unknown;
  /** Its `ignoreChanges` option covers the id, so only a replacement would take the new one. */
  isIgnored: boolean;
}

/** The change that the resource's inputs make, if any. */
export function findChange(resource: SeenResource, place: Place): Change | undefined {
  // A dynamic resource or a component may give its inputs another meaning, so there only the id of
  // another account counts.
  if (!resource.custom || !resource.type.startsWith("cloudflare:")) {
    const change = compare(resource, place, "account");
    const id = asId(change?.input);
    return id && id !== asId(place.account) ? change : undefined;
  }
  const names = (kind: keyof Place): boolean => inputFor(resource, kind).input !== undefined;
  // A provider can store the account beside a zone that the inputs give alone.
  const goesByZone = place.zone && (!place.account || (names("zone") && !names("account")));
  return compare(resource, place, goesByZone ? "zone" : "account");
}

// As text, since Cloudflare's plugin can replace a resource for another letter case too.
function compare(resource: SeenResource, place: Place, kind: keyof Place): Change | undefined {
  const stored = place[kind];
  const { input, path } = inputFor(resource, kind);
  if (!stored || input === stored || input === UNKNOWN) return undefined;
  const covering = ["*", path[0], path.join(".")];
  const isIgnored = resource.ignoreChanges.some((ignored) => covering.includes(ignored));
  return { kind, stored, input, isIgnored };
}

function inputFor(
  { inputAt }: SeenResource,
  kind: keyof Place,
): { input: unknown; path: string[] } {
  const given = PATHS[kind]
    .map((path) => ({ input: inputAt(path), path }))
    .filter(({ input }) => input !== undefined);
  return given.find(({ input }) => asId(input)) ?? given[0] ?? { input: undefined, path: [] };
}
