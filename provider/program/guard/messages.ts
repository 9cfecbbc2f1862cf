// What the account guard tells the reader. Of the state, only account ids and counts appear.

import { commandToSet } from "../../cloudflare/settings/advice";
import { describeSource, SOURCES, sourcesOf } from "../../cloudflare/settings/sources";
import type { Footprint, Verdict } from "./verdict";

/** The warning for a run that changes the pin's account, or brings the stack a new one. */
export function explainWarning({ action, expected, chosen, footprint }: Verdict): string {
  if (action === "move") {
    return `This run moves the stack from Cloudflare ${accounts(expected)}, where it has ${resourcesIn(expected, footprint)}, to account ${chosen.id}. Each resource that uses accountId is deleted in the old account, with its data.`;
  }
  return action === "gain"
    ? `This stack is in Cloudflare ${accounts(expected)}, and gains account ${chosen.id} through this CloudflareUser's arguments.`
    : `This CloudflareUser now deploys to Cloudflare account ${chosen.id}. It was pinned to account ${footprint.pin?.accountId ?? ""}, where the stack has no resource.`;
}

/** The refusal of a move in a run that cannot write the pin. */
export function explainPartialMove({ expected, chosen }: Verdict): string {
  return `This stack is in Cloudflare ${accounts(expected)}, and its settings name account ${chosen.id}.\nOnly pulumi up on the whole stack can move it: --target, refresh and destroy cannot. To stay, set the account back.`;
}

/** The refusal: what happened, then the likely fix, and last the way to move. */
export function explainRefusal(verdict: Verdict): string {
  const { id, credential, accountSource } = verdict.chosen;
  const how = accountSource ? `is named by ${accountSource}` : "is the only one that it reaches";
  const lines = [
    `This stack is in Cloudflare ${accounts(verdict.expected)}, but this run chose account ${id}.`,
    `The credential is the ${credential}, and the account ${how}.`,
    likelyFix(verdict),
    !verdict.footprint.pin &&
      "If this CloudflareUser is for new resources in a second account, write that account into its account argument.",
    wayToMove(verdict),
  ];
  return lines.filter(Boolean).join("\n");
}

function likelyFix({ expected, chosen: { unreached, accountSource } }: Verdict): string {
  const [first = "", another] = expected;
  const right = another ? "one of the stack's accounts" : `account ${first}`;
  const useCredential = `Most likely the credential is wrong. Use one for ${right}.`;
  if (!accountSource) return useCredential;

  const source = sourcesOf("account").find((each) => describeSource(each) === accountSource);
  const command = source && commandToSet(source, another ? "<the right id>" : first);
  const setIt = command ? `To correct it, run: ${command}` : `Set it to ${right}.`;
  return expected.every((id) => unreached.includes(id))
    ? `${useCredential}\nThat setting is wrong too. ${setIt}`
    : `Most likely that setting is wrong. ${setIt}`;
}

function wayToMove({ expected, stranded, chosen, footprint }: Verdict): string {
  if (stranded.length > 0) {
    return `This credential cannot move the stack, since it could not delete the ${resourcesIn(stranded, footprint)} in ${accounts(stranded)}. To move, use a credential for both accounts, run pulumi destroy with the old one first, or give those resources up with pulumi state delete.`;
  }
  const how =
    chosen.isOwn && !chosen.heldBy
      ? `give ${chosen.id} as the account argument.`
      : `run: pulumi config set ${SOURCES.account.config} ${chosen.id}`;
  return `A move deletes each resource that uses accountId in ${accounts(expected)}, with its data. If you do mean to move the stack, ${how}`;
}

function accounts(ids: string[]): string {
  return `account${ids.length === 1 ? "" : "s"} ${ids.join(" and ")}`;
}

function resourcesIn(ids: string[], { inUse }: Footprint): string {
  const count = ids.reduce((sum, id) => sum + (inUse.get(id) ?? 0), 0);
  return `${count} resource${count === 1 ? "" : "s"}`;
}
