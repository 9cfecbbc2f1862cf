// Finds the accounts in a stack's state. Nothing else is kept of it.

import { asId } from "../../cloudflare/text";
import { ACCOUNT_PATHS, ZONE_PATHS } from "../../shared/accountPaths";
import {
  IDENTITY_TYPE,
  PIN_TYPE,
  PROVIDER_PACKAGE,
  REFUSAL_TYPE,
  USER_TYPE,
} from "../../shared/stateFormat";
import { inheritedKeys } from "../engine/aliases";
import { hasMembers, holdsText, textOf, encodedAt } from "../engine/decodeState";
import type { Encoded, StoredResource } from "../engine/decodeState";
import { keyOf, keyOfUrn, STACK_TYPE } from "../engine/urns";

/** The type of a zone's own resource. */
export const ZONE_TYPE = "cloudflare:index/zone:Zone";

const OWN_TYPES = [USER_TYPE, IDENTITY_TYPE, PIN_TYPE, REFUSAL_TYPE];

/** The account that a `CloudflareUser` last deployed to, and the resource that records it. */
export interface Pin {
  accountId: string;
  urn: string;
}

/** Where a resource is, as the very text that the state holds. */
export interface Place {
  account?: string;
  zone?: string;
}

/** The accounts that a state names. Each resource and pin is under its {@link keyOf}. */
export interface StackAccounts {
  /** Why the state could not be read, and what to do. The rest is then empty. */
  whyUnread?: string;
  /** The accounts in use, each with the keys of the stack's resources in it. */
  inUse: ReadonlyMap<string, string[]>;
  /** Whether nothing has been deployed. The pins of such a stack bind nobody. */
  isEmpty: boolean;
  /** Every resource. The place of one that is not Cloudflare's is empty. */
  resources: Map<string, Place>;
  pins: Map<string, Pin>;
  /** The zones that are themselves resources of the stack, by id. */
  zones: Map<string, { key: string; account?: string }>;
}

/** The same, with the pin of one `CloudflareUser` told from the others. */
export interface AccountsAndPins extends StackAccounts {
  pin?: Pin;
  otherPins: Pin[];
}

/** Whether an id in such a resource is a Cloudflare account's. Other clouds' ids can look the same. */
export function canHaveAccount(type: string): boolean {
  const isDynamic = type.startsWith(`${PROVIDER_PACKAGE}:dynamic`) && !OWN_TYPES.includes(type);
  return isDynamic || type.startsWith("cloudflare:");
}

/** The accounts of these resources. Whatever is not an id is passed over. */
export function accountsIn(stored: Iterable<StoredResource>): StackAccounts {
  const resources = new Map<string, Place>();
  const inUse = new Map<string, string[]>();
  const pins = new Map<string, Pin>();
  const zones: StackAccounts["zones"] = new Map();
  const formatOne = new Map<string, Pin>();
  let stackOutputs: Encoded;
  let hasDeployed = false;
  for (const { urn, type, outputs } of stored) {
    const key = keyOfUrn(urn);
    if (type === STACK_TYPE) stackOutputs = outputs;
    else if (!isBookkeeping(type)) hasDeployed ||= hasMembers(outputs);

    const place = canHaveAccount(type) ? placeIn(outputs) : {};
    resources.set(key, place);
    const id = asId(place.account);
    const zoneId = type === ZONE_TYPE && idAt(outputs, "id");
    if (zoneId) zones.set(zoneId, { key, account: id });
    if (id) {
      if (!inUse.has(id)) inUse.set(id, []);
      inUse.get(id)?.push(key);
    } else if (type === PIN_TYPE) {
      const accountId = idAt(outputs, "pinnedAccountId");
      if (accountId) pins.set(key, { accountId, urn });
    } else if (type === IDENTITY_TYPE) {
      // Format 1 knew only users, and so names no owner.
      const owner = textOf(encodedAt(outputs, "credentialOwner"));
      const accountId = idAt(outputs, "accountId");
      if (accountId && !owner)
        formatOne.set(key.replace(IDENTITY_TYPE, PIN_TYPE), { accountId, urn });
    }
  }
  // Format 1 has no pins. Its identity records stand in, unless the resources contradict them.
  for (const [key, record] of formatOne) {
    const isPlausible = inUse.size === 0 || inUse.has(record.accountId);
    if (isPlausible && !pins.has(key)) pins.set(key, record);
  }
  const exportsAccount = [...pins.values()].some((pin) => holdsText(stackOutputs, pin.accountId));
  return { inUse, isEmpty: !hasDeployed && !exportsAccount, resources, pins, zones };
}

/** The accounts that the stack's resources or pins are in, sorted. */
export function accountsOf({ inUse, pins }: StackAccounts): string[] {
  const pinned = [...pins.values()].map(({ accountId }) => accountId);
  return [...new Set([...inUse.keys(), ...pinned])].sort();
}

/** What the state says of the `CloudflareUser` with this parent and name. */
export function stateForUser(
  stack: StackAccounts,
  parentUrn: string | undefined,
  name: string,
): AccountsAndPins {
  const userKey = keyOf(parentUrn && keyOfUrn(parentUrn), USER_TYPE, name);
  const key = keyOf(userKey, PIN_TYPE, name);
  const pin = [key, ...inheritedKeys(key, userKey)]
    .map((each) => stack.pins.get(each))
    .find(Boolean);
  const otherPins = [...stack.pins.values()].filter((other) => other !== pin);
  return { ...stack, pin, otherPins };
}

function placeIn(outputs: Encoded): Place {
  const textAt = (paths: string[][]): string | undefined =>
    paths.map((path) => textOf(encodedAt(outputs, ...path))).find(asId);
  return { account: textAt(ACCOUNT_PATHS), zone: textAt(ZONE_PATHS) };
}

function isBookkeeping(type: string): boolean {
  return OWN_TYPES.includes(type) || type.startsWith("pulumi:providers:");
}

function idAt(value: Encoded, ...path: string[]): string | undefined {
  return asId(textOf(encodedAt(value, ...path)));
}
