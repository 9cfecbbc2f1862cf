// What the account guard tells the reader. Of the state, only account ids and counts appear.

import { commandToSet } from "../cloudflare/settings/advice";
import { SOURCES } from "../cloudflare/settings/sources";
import { safeText } from "../cloudflare/text";
import type { Provenance } from "../shared/messages";
import type { ChosenAccount, Footprint, Verdict } from "./verdict";

/** A verdict, with all that led to it. */
export interface Case extends Verdict {
  /** Whether the state could be read. */
  hasState: boolean;
  footprint: Footprint;
  chosen: ChosenAccount;
  provenance: Provenance;
  /** The variable that has the value of the `account` argument, if one does. */
  argumentVariable: string | undefined;
}

/** The warning for a `CloudflareUser` that brings an account of its own. */
export function explainGain({ expected, chosen }: Case): string {
  return (
    `This stack is in Cloudflare ${accounts(expected)}, and gains account ${chosen.id} through this CloudflareUser's arguments. ` +
    "An existing resource that takes its accountId is deleted with its data, and created anew there."
  );
}

/** The warning for a move. */
export function explainMove({ leaving, chosen, footprint }: Case): string {
  return (
    `This run moves the stack from Cloudflare ${accounts(leaving)}, where it has ${resourcesIn(leaving, footprint)}, to account ${chosen.id}. ` +
    "Each resource that uses accountId is deleted in the old account, with its data."
  );
}

/** The refusal of a move in a run that cannot write the pin. */
export function explainPartialMove({ leaving, chosen }: Case): string {
  return (
    `This stack is in Cloudflare ${accounts(leaving)}, and its settings name account ${chosen.id}.\n` +
    "Only pulumi up on the whole stack can move it: --target, refresh and destroy cannot. To stay, set the account back."
  );
}

/** The refusal: what happened, then the likely fix, and last the way to move. */
export function explainRefusal(given: Case): string {
  const { expected, chosen, provenance, argumentVariable: variable, footprint } = given;
  const { credential, accountSource } = provenance;
  const origin = variable ? `, whose value is that of the variable ${safeText(variable)}` : "";
  const lines = [
    `This stack is in Cloudflare ${accounts(expected)}, but this run chose account ${chosen.id}.`,
    `The credential is the ${credential}, and the account ${accountSource ? `is named by ${accountSource}${origin}` : "is the only one that it reaches"}.`,
    ...likelyFixes(given),
  ];
  if (!footprint.pin) {
    lines.push(
      "If this CloudflareUser is for new resources in a second account, write that account into its account argument.",
    );
  }
  return [...lines, wayToMove(given)].join("\n");
}

function likelyFixes({ expected, chosen, provenance: { accountSource } }: Case): string[] {
  const reachable = expected.filter((id) => !chosen.unreached.includes(id));
  const [first = "", another] = reachable.length > 0 ? reachable : expected;
  const right = another ? "one of the stack's accounts" : `account ${first}`;
  const useCredential = `Most likely the credential is wrong. Use one for ${right}.`;
  if (!accountSource) return [useCredential];

  const command = commandToSet(accountSource, another ? "<the right id>" : first);
  const setIt = command ? `To correct it, run: ${command}` : `Set it to ${right}.`;
  if (reachable.length > 0) return [`Most likely that setting is wrong. ${setIt}`];
  return [useCredential, `That setting is wrong too. ${setIt}`];
}

function wayToMove({ leaving, stranded, chosen, footprint }: Case): string {
  if (stranded.length > 0) {
    return (
      `This credential cannot move the stack, since it could not delete the ${resourcesIn(stranded, footprint)} in ${accounts(stranded)}. ` +
      "To move, use a credential for both accounts, run pulumi destroy with the old one first, or give those resources up with pulumi state delete."
    );
  }
  const how = chosen.isOwn
    ? `give ${chosen.id} as the account argument.`
    : `run: pulumi config set ${SOURCES.account.config} ${chosen.id}`;
  return `A move deletes each resource that uses accountId in ${accounts(leaving)}, with its data. If you do mean to move the stack, ${how}`;
}

function accounts(ids: string[]): string {
  return `account${ids.length === 1 ? "" : "s"} ${ids.join(" and ")}`;
}

function resourcesIn(ids: string[], { inUse }: Footprint): string {
  const count = ids.reduce((sum, id) => sum + (inUse.get(id) ?? 0), 0);
  return `${count} Cloudflare resource${count === 1 ? "" : "s"}`;
}
