// The refusal of a resource that would leave its account. It says what happened, then gives the
// likely fix, and last what to do if the move is meant. Advice names each deletion that it leads to.

import { asId, describeAccounts, lines } from "../../../cloudflare/text";
import type { SeenResource } from "../../engine/seenResource";
import { partsOf } from "../../engine/urns";
import { accountsOf, ZONE_TYPE, type Place, type StackAccounts } from "../../state/accounts";
import { describeResource, HOW_TO_MOVE } from "../words";
import type { Move } from "./move";
import type { LookupFailure, Owner } from "./zoneOwner";

const ACCOUNT_TYPE = "cloudflare:index/account:Account";
const TRY_AGAIN = "Try again later.";

type Names = Record<string, string>;

/** The refusal, with the masked names of the accounts by id. */
export function explainMove(
  resource: SeenResource,
  move: Move,
  state: StackAccounts,
  names: Names,
): string {
  const { from, to, oldOwner, newOwner, isIgnored } = move;
  const [oldId = "", newId = ""] = [asId(from.text), asId(to.input)];
  const effect = isIgnored
    ? "ignoreChanges only hides that, and a replacement would go by these inputs."
    : "That can make Pulumi replace it, and delete its data.";
  return lines(
    `The resource ${describeResource(resource.key)} is in Cloudflare ${describePlace(from.kind, oldId, oldOwner, names)}, but its inputs give ${describeInput(move, names)}. ${effect}`,
    (newOwner.failure && adviseOnNewZone(newId, newOwner.failure)) ??
      (oldOwner.failure && adviseOnOldZone(oldId, oldOwner.failure, newOwner, state, names)) ??
      adviseOnId(resource, move, state),
    to.input === undefined &&
      "An id from a stack transform is not seen if that is registered later than the first CloudflareUser.",
    HOW_TO_MOVE,
  );
}

function adviseOnNewZone(id: string, failure: LookupFailure): string {
  return lines(
    describeFailure(id, failure),
    failure.kind === "unanswered"
      ? TRY_AGAIN
      : "Check that id. If it is right, give the provider's token Zone Read on that zone.",
  );
}

function adviseOnOldZone(
  id: string,
  failure: LookupFailure,
  { account = "" }: Owner,
  state: StackAccounts,
  names: Names,
): string {
  if (failure.kind === "unanswered") return lines(describeFailure(id, failure), TRY_AGAIN);
  const stacks = accountsOf(state);
  return lines(
    describeFailure(id, failure),
    stacks.length > 0 &&
      !stacks.includes(account) &&
      `Most likely the new id is wrong, or a setting that it comes from, since this stack is in ${describeAccounts(stacks, names)}.`,
    failure.kind === "hidden" &&
      "If the old zone still exists, give the provider a credential of its account. A token needs Zone Read on it.",
    "If the old zone was deleted, run pulumi refresh, which takes that zone's resources out of the state.",
  );
}

function adviseOnId({ dependencies }: SeenResource, { from }: Move, state: StackAccounts): string {
  const id = asId(from.text) ?? "";
  const source =
    dependencies.find((key) => [ZONE_TYPE, ACCOUNT_TYPE].includes(partsOf(key).type)) ??
    state.zones.get(id)?.key;
  if (!source) {
    const restore =
      from.text === id
        ? `the id ${id} again`
        : `${JSON.stringify(from.text)} again, exactly as the state spells it`;
    return `Most likely the id is wrong, or a setting that it comes from. To correct it, give the resource ${restore}.`;
  }
  // With the old id the update would pass, and delete a zone or an account that it has replaced.
  const named = describeResource(source);
  return lines(
    partsOf(source).type === ACCOUNT_TYPE &&
      `If this update has replaced ${named}, the next one that passes deletes the old account. Finish it with lockAccounts: false, which replaces the resources in that account.`,
    `Most likely an edit or a setting is wrong. Undo it, which deletes ${named} only if this update has created that.`,
  );
}

function describeFailure(id: string, { reason }: LookupFailure): string {
  return `The resource's provider could not find out which account zone ${id} is in (${reason}).`;
}

// A value that is no id is never printed, since it may be a credential.
function describeInput({ from, to: { kind, input }, newOwner }: Move, names: Names): string {
  if (input === undefined) return `no ${kind}`;
  if (typeof input !== "string") return "an id that is not a string";
  const id = asId(input);
  if (id === asId(from.text)) return "that id in another letter case, or with other white space";
  if (id) return describePlace(kind, id, newOwner, names);
  return input ? `${input.length} characters that are no ${kind} id` : `an empty ${kind} id`;
}

function describePlace(kind: keyof Place, id: string, { account }: Owner, names: Names): string {
  if (kind === "account") return describeAccounts([id], names);
  return account ? `zone ${id} of ${describeAccounts([account], names)}` : `zone ${id}`;
}
