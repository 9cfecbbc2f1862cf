// Finds the accounts in a stack's state, and which records are a user's. Nothing else is kept of it.

import { asId } from "../../cloudflare/text";
import { ACCOUNT_PATHS } from "../../shared/accountPaths";
import {
  IDENTITY_TYPE,
  PIN_TYPE,
  PROVIDER_PACKAGE,
  REFUSAL_TYPE,
  USER_TYPE,
} from "../../shared/stateFormat";
import { hasMembers, holdsText, itemsOf, textOf, encodedAt } from "../engine/decodeState";
import type { Encoded, StoredResource } from "../engine/decodeState";

const STACK_TYPE = "pulumi:pulumi:Stack";
const OWN_TYPES = [USER_TYPE, IDENTITY_TYPE, PIN_TYPE, REFUSAL_TYPE];

/** The account that a `CloudflareUser` last deployed to, as its pin records it. */
export interface Pin {
  accountId: string;
  /** Where the stack was expected when the pin moved, or added its account. Otherwise empty. */
  movedFrom: string[];
}

/** The accounts that a state names. Each resource and pin is under its {@link keyOf}. */
export interface StackAccounts {
  /** How the read of the state ended. Unless it was read, the rest is empty. */
  outcome: "read" | "failed" | "unsupported";
  /** The accounts in use, each with the number of resources that the stack has there. */
  inUse: ReadonlyMap<string, number>;
  /** Whether nothing has been deployed. The pins of such a stack bind nobody. */
  isEmpty: boolean;
  /** The id of each resource's account, as the very text that the state holds. */
  resources: Map<string, string>;
  pins: Map<string, Pin>;
  /** The identity records that a user's credential wrote. */
  recordsOfUsers: Set<string>;
}

/** The same, with the pin of one `CloudflareUser` told from the others. */
export interface AccountsAndPins extends StackAccounts {
  pin?: Pin;
  otherPins: Pin[];
  /** Whether a user's credential wrote its identity record. A plain refresh leaves that alone. */
  wasUser: boolean;
}

/** Whether an id in such a resource is a Cloudflare account's. Other clouds' ids can look the same. */
export function canHaveAccount(type: string): boolean {
  const isDynamic = type.startsWith(`${PROVIDER_PACKAGE}:dynamic`) && !OWN_TYPES.includes(type);
  return isDynamic || type.startsWith("cloudflare:");
}

/** A resource's URN less the stack and the project, as the engine will make it. */
export function keyOf(parentUrn: string | undefined, type: string, name: string): string {
  // A URN has the types of all its parents but the stack.
  const parentTypes = parentUrn?.split("::")[2] ?? STACK_TYPE;
  return `${parentTypes === STACK_TYPE ? "" : `${parentTypes}$`}${type}::${name}`;
}

/** The accounts of these resources. Whatever is not an id is passed over. */
export function accountsIn(stored: Iterable<StoredResource>): StackAccounts {
  const resources = new Map<string, string>();
  const inUse = new Map<string, number>();
  const pins = new Map<string, Pin>();
  const recordsOfUsers = new Set<string>();
  const formatOne = new Map<string, string>();
  let stackOutputs: Encoded;
  let hasDeployed = false;
  for (const { urn, type, outputs } of stored) {
    const key = urn.split("::").slice(2).join("::");
    if (type === STACK_TYPE) stackOutputs = outputs;
    else if (!isBookkeeping(type)) hasDeployed ||= hasMembers(outputs);

    if (canHaveAccount(type)) {
      const text = ACCOUNT_PATHS.map((path) => textOf(encodedAt(outputs, ...path))).find(asId);
      const id = asId(text);
      if (text) resources.set(key, text);
      if (id) inUse.set(id, (inUse.get(id) ?? 0) + 1);
    } else if (type === PIN_TYPE) {
      const accountId = idAt(outputs, "pinnedAccountId");
      const movedFrom = itemsOf(encodedAt(outputs, "movedFrom")).flatMap(
        (item) => idAt(item) ?? [],
      );
      if (accountId) pins.set(key, { accountId, movedFrom });
    } else if (type === IDENTITY_TYPE) {
      // Format 1 knew only users, and so names no owner. A record of a failed read names nobody.
      const owner = textOf(encodedAt(outputs, "credentialOwner"));
      if (owner !== "account" && idAt(outputs, "userId")) recordsOfUsers.add(key);
      const id = idAt(outputs, "accountId");
      if (id && !owner) formatOne.set(key.replace(IDENTITY_TYPE, PIN_TYPE), id);
    }
  }
  // Format 1 has no pins. Its identity records stand in, unless the resources contradict them.
  for (const [key, accountId] of formatOne) {
    const isPlausible = inUse.size === 0 || inUse.has(accountId);
    if (isPlausible && !pins.has(key)) pins.set(key, { accountId, movedFrom: [] });
  }
  const pinned = [...pins.values()].flatMap((pin) => [pin.accountId, ...pin.movedFrom]);
  const isEmpty = !hasDeployed && !pinned.some((id) => holdsText(stackOutputs, id));
  return { outcome: "read", inUse, isEmpty, resources, pins, recordsOfUsers };
}

/** What the state says of the `CloudflareUser` with this parent and name. */
export function stateForUser(
  stack: StackAccounts,
  parentUrn: string | undefined,
  name: string,
): AccountsAndPins {
  const keyOfChild = (type: string): string => keyOf(parentUrn, `${USER_TYPE}$${type}`, name);
  const pin = stack.pins.get(keyOfChild(PIN_TYPE));
  const otherPins = [...stack.pins.values()].filter((other) => other !== pin);
  return { ...stack, pin, otherPins, wasUser: stack.recordsOfUsers.has(keyOfChild(IDENTITY_TYPE)) };
}

function isBookkeeping(type: string): boolean {
  return OWN_TYPES.includes(type) || type.startsWith("pulumi:providers:");
}

function idAt(value: Encoded, ...path: string[]): string | undefined {
  return asId(textOf(encodedAt(value, ...path)));
}
