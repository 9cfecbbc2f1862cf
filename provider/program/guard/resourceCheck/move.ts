// Decides whether a change takes a resource out of its account. One that names a zone and no account
// is in that zone's account.

import { asId } from "../../../cloudflare/text";
import { accountsOf, type Place, type StackAccounts } from "../../state/accounts";
import type { Change } from "./change";
import type { Owner } from "./zoneOwner";

/** A change that is refused, with the account on each side as far as that is known. */
export interface Move extends Change {
  oldOwner: Owner;
  newOwner: Owner;
}

/** The move that the change makes, if any. It looks up only a zone that the state has no owner for. */
export async function findMove(
  change: Change,
  place: Place,
  state: StackAccounts,
  lookUp: (zoneId: string) => Promise<Owner>,
): Promise<Move | undefined> {
  const { from, to } = change;
  const [oldId = "", newId] = [asId(from.text), asId(to.input)];
  const refused = { ...change, oldOwner: {}, newOwner: {} };
  if (!newId || newId === oldId) return refused;

  async function ownerOf(kind: keyof Place, id: string): Promise<Owner> {
    const account = kind === "account" ? id : state.zones.get(id)?.account;
    return account ? { account } : lookUp(id);
  }
  const newOwner = await ownerOf(to.kind, newId);
  if (newOwner.failure) return { ...refused, newOwner };
  // The update will know what a preview does not.
  if (!newOwner.account) return undefined;
  const stored = asId(place.account);
  const oldOwner = stored ? { account: stored } : await ownerOf(from.kind, oldId);
  const stays = staysIn(newOwner.account, oldOwner, accountsOf(state));
  return stays ? undefined : { ...change, oldOwner, newOwner };
}

function staysIn(newAccount: string, { account, failure }: Owner, stacks: string[]): boolean {
  if (!failure) return account === undefined || account === newAccount;
  // A zone that this credential is not shown may be in the stack's other account.
  const mayBeElsewhere = failure.kind === "hidden" && stacks.length > 1;
  return failure.kind !== "unanswered" && !mayBeElsewhere && stacks.includes(newAccount);
}
