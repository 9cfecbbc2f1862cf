// Finds the accounts in a stack's state. Their ids are all that is kept of it.

import { asId } from "../../cloudflare/text";
import { IDENTITY_TYPE, PIN_TYPE, USER_TYPE } from "../../shared/stateFormat";
import type { Footprint, Pin } from "../guard/verdict";
import { itemsOf, textOf, valueAt } from "./decode";
import type { Encoded, StoredResource } from "./decode";

const STACK_TYPE = "pulumi:pulumi:Stack";

/** The accounts that a state names. Each resource and pin is under its {@link keyOf}. */
export interface StackAccounts extends Pick<Footprint, "outcome" | "inUse"> {
  pins: Map<string, Pin>;
}

/** A resource's URN less the stack and the project, as the engine will make it. */
export function keyOf(parentUrn: string | undefined, type: string, name: string): string {
  // A URN has the types of all its parents but the stack.
  const parentTypes = parentUrn?.split("::")[2] ?? STACK_TYPE;
  return `${parentTypes === STACK_TYPE ? "" : `${parentTypes}$`}${type}::${name}`;
}

/** The accounts of these resources. Whatever is not an id is passed over. */
export function accountsIn(stored: Iterable<StoredResource>): StackAccounts {
  const inUse = new Map<string, number>();
  const pins = new Map<string, Pin>();
  const formatOne = new Map<string, string>();
  for (const { urn, type, outputs } of stored) {
    const key = urn.split("::").slice(2).join("::");
    if (type.startsWith("cloudflare:")) {
      const id = idAt(outputs, "accountId") ?? idAt(outputs, "account", "id");
      if (id) inUse.set(id, (inUse.get(id) ?? 0) + 1);
    } else if (type === PIN_TYPE) {
      const accountId = idAt(outputs, "pinnedAccountId");
      const movedFrom = itemsOf(valueAt(outputs, "movedFrom")).flatMap((item) => idAt(item) ?? []);
      if (accountId) pins.set(key, { accountId, movedFrom });
    } else if (type === IDENTITY_TYPE && !textOf(valueAt(outputs, "credentialOwner"))) {
      const id = idAt(outputs, "accountId");
      if (id) formatOne.set(key.replace(IDENTITY_TYPE, PIN_TYPE), id);
    }
  }
  // Format 1 has no pins. Its identity records stand in, unless the resources contradict them.
  for (const [key, accountId] of formatOne) {
    const isPlausible = inUse.size === 0 || inUse.has(accountId);
    if (isPlausible && !pins.has(key)) pins.set(key, { accountId, movedFrom: [] });
  }
  return { outcome: "read", inUse, pins };
}

/** What the state says of the `CloudflareUser` with this parent and name. */
export function footprintOf(
  { outcome, inUse, pins }: StackAccounts,
  parentUrn: string | undefined,
  name: string,
): Footprint {
  const pin = pins.get(keyOf(parentUrn, `${USER_TYPE}$${PIN_TYPE}`, name));
  return { outcome, inUse, pin, otherPins: [...pins.values()].filter((other) => other !== pin) };
}

function idAt(value: Encoded, ...path: string[]): string | undefined {
  return asId(textOf(valueAt(value, ...path)));
}
