// Finds out whether a resource's inputs name another account or zone than the state does.

import { asId } from "../../../cloudflare/text";
import { ACCOUNT_PATHS, ZONE_PATHS } from "../../../shared/accountPaths";
import { UNKNOWN, type SeenResource } from "../../engine/seenResource";
import type { Place } from "../../state/accounts";

const PATHS = { account: ACCOUNT_PATHS, zone: ZONE_PATHS };

/** How a resource's inputs differ from the state. */
export interface Change {
  /** The account or zone that it would leave, with its id as the state spells it. */
  from: { kind: keyof Place; text: string };
  /** What the inputs give in its place, which may be a credential. */
  to: { kind: keyof Place; input: unknown };
  /** Its `ignoreChanges` option covers the id, so only a replacement would take the new one. */
  isIgnored: boolean;
}

/** The change that the resource's inputs make, if any. */
export function findChange(resource: SeenResource, place: Place): Change | undefined {
  // A dynamic resource or a component may give its inputs another meaning, so there only the id of
  // another account counts.
  if (!resource.custom || !resource.type.startsWith("cloudflare:")) {
    const change = compare(resource, place, "account", "account");
    const id = asId(change?.to.input);
    return id && id !== asId(place.account) ? change : undefined;
  }
  const names = (kind: keyof Place): boolean => inputFor(resource, kind).input !== undefined;
  // A provider can store the account beside a zone that the inputs give alone.
  const goesByZone = place.zone && (!place.account || (names("zone") && !names("account")));
  const [from, other] = goesByZone
    ? (["zone", "account"] as const)
    : (["account", "zone"] as const);
  return compare(resource, place, from, !names(from) && names(other) ? other : from);
}

// As text, since Cloudflare's plugin can replace a resource for another letter case too.
function compare(
  resource: SeenResource,
  place: Place,
  from: keyof Place,
  to: keyof Place,
): Change | undefined {
  const text = place[from];
  const { input, path } = inputFor(resource, to);
  if (!text || input === text || input === UNKNOWN) return undefined;
  // An id that is missing could stand at any of its paths.
  const paths = path ? [path] : PATHS[to];
  const covering = ["*", ...paths.flatMap((each) => [each[0], each.join(".")])];
  const isIgnored = resource.ignoreChanges.some((ignored) => covering.includes(ignored));
  return { from: { kind: from, text }, to: { kind: to, input }, isIgnored };
}

function inputFor(
  { inputAt }: SeenResource,
  kind: keyof Place,
): { input: unknown; path?: string[] } {
  const given = PATHS[kind]
    .map((path) => ({ input: inputAt(path), path }))
    .filter(({ input }) => input !== undefined);
  return given.find(({ input }) => asId(input)) ?? given[0] ?? { input: undefined };
}
