// What the account guard says of the account that a `CloudflareUser` chose. A refusal says what
// happened, then gives the likely fix, and last the way to move.

import { describeSource, SOURCES } from "../../cloudflare/settings/sources";
import { describeAccounts, likelyFix, stepsToCorrect } from "../../cloudflare/settings/correction";
import type { Correction } from "../../cloudflare/settings/correction";
import { lines, safeText } from "../../cloudflare/text";
import { moveWarning } from "../../shared/moveWarning";
import type { AccountsAndPins } from "../state/accounts";
import { mayBeHalfMoved, type ChosenAccount, type Verdict } from "./verdict";

/** The refusal of a run under the lock whose state could not be read. */
export const LOCKED_OUTAGE =
  "This stack's state could not be read, so lockAccounts cannot check its resources.\nTry again. To go on without that check, take lockAccounts off.";

/** The refusal of a `CloudflareUser` that has neither a state nor a pin to go by. */
export function explainOutage({ chosen }: Verdict): string {
  return lines(
    `This stack's state could not be read, and this CloudflareUser has no pin, so nothing shows that ${describeChosen(chosen)} is the right one.`,
    `Try again. If the state stays unreadable and you have checked that account, ${howToNameById(chosen)}`,
  );
}

/** The warning for a run that changes the pin's account, or brings the stack a new one. */
export function explainWarning({ action, expected, chosen, state }: Verdict): string {
  const [from, to] = [describeAccounts(expected, chosen.names), describeChosen(chosen)];
  if (action === "move") {
    return lines(
      moveWarning(`${from}, where it has ${resourcesIn(expected, state)},`, to),
      explainHalfMove(state, chosen.id),
    );
  }
  if (action === "add account") {
    return `This stack is in Cloudflare ${from}, and gains ${to} through this CloudflareUser's arguments.`;
  }
  const pinned = describeAccounts([state.pin?.accountId ?? ""], chosen.names);
  return `This CloudflareUser now deploys to Cloudflare ${to}. It was pinned to ${pinned}, where the stack has no resource.`;
}

/** The refusal of a move in a run that cannot write the pin. */
export function explainPartialMove({ expected, chosen }: Verdict): string {
  return lines(
    `This stack is in Cloudflare ${describeAccounts(expected, chosen.names)}, and its settings name ${describeChosen(chosen)}.`,
    `To stay, ${stepsToCorrect(correctionFor(expected, chosen))}`,
    "Only pulumi up on the whole stack can move it: --target, refresh and destroy cannot.",
  );
}

/** The refusal of the account that a `CloudflareUser` chose. */
export function explainRefusal(verdict: Verdict): string {
  const { expected, chosen, state, isLocked } = verdict;
  if (isLocked && state.outcome === "failed") return LOCKED_OUTAGE;
  const what = `This stack is in Cloudflare ${describeAccounts(expected, chosen.names)}, but this run chose ${describeChosen(chosen)}.`;
  const correction = correctionFor(expected, chosen);
  const halfMove = explainHalfMove(state, chosen.id);
  // No move back is offered, since that would delete the originals too.
  if (halfMove)
    return lines(what, halfMove, `If no move has failed, ${stepsToCorrect(correction)}`);
  return lines(
    what,
    describeSources(chosen),
    likelyFix(correction),
    !state.pin &&
      "If this CloudflareUser is for new resources in a second account, write that account into its account argument.",
    wayToMove(verdict, expected),
  );
}

/** What someone must know where a move from this account may have stopped half-correction. */
export function explainHalfMove(state: AccountsAndPins, from: string): string | undefined {
  if (!mayBeHalfMoved(state, from)) return undefined;
  return lines(
    `A move from account ${from} may be unfinished, since the stack has resources in both. If one has failed, Pulumi deletes the originals of the moved resources, with their data, at the end of the next good up in either direction.`,
    "To keep them, run pulumi stack import with the file that you exported before the move, and put the old settings back.",
  );
}

function describeChosen({ id, names }: ChosenAccount): string {
  return describeAccounts([id], names);
}

/** Where the credential and the account came from. */
export function describeSources({ credential, accountSource: source }: ChosenAccount): string {
  const how = source ? `is named by ${describeSource(source)}` : "is the only one that it reaches";
  return `The credential is the ${credential}, and the account ${how}.`;
}

/** What must change for a run that chose this account to choose one of those. */
export function correctionFor(
  accounts: string[],
  { credential, accountSource, unreached }: ChosenAccount,
): Correction {
  // Where no setting names an account, the credential alone has chosen it.
  const isCredentialWrong = !accountSource || accounts.every((id) => unreached.includes(id));
  return {
    accounts,
    credential: isCredentialWrong ? credential : undefined,
    setting: accountSource ?? undefined,
  };
}

/** How to leave these accounts for the chosen one, for someone who means to. */
export function wayToMove(verdict: Verdict, leaving: string[]): string {
  const { unreachableAccounts, chosen, state, isLocked } = verdict;
  if (leaving.some((id) => unreachableAccounts.includes(id))) {
    return `This credential cannot move the stack, since it could not delete the ${resourcesIn(unreachableAccounts, state)} in ${describeAccounts(unreachableAccounts)}. To move, use a credential for both accounts, run pulumi destroy with the old one first, or give those resources up with pulumi state delete.`;
  }
  // An account that is named by id already can only have been refused by the lock.
  const how = chosen.isNamedById
    ? "take lockAccounts off."
    : `${isLocked ? "take lockAccounts off and " : ""}${howToNameById(chosen)}`;
  return `A move deletes each resource that uses accountId in ${describeAccounts(leaving)}, with its data. If you do mean to move, ${how}`;
}

function howToNameById({ id, isFromArguments, variableWithSameId }: ChosenAccount): string {
  // Stack config would also move each CloudflareUser that has no arguments of its own.
  if (!isFromArguments) return `run: pulumi config set ${SOURCES.account.config} ${id}`;
  const unset =
    variableWithSameId &&
    `, and unset the variable ${safeText(variableWithSameId)}, which holds that id too`;
  return `write ${id} into the account argument${unset ?? ""}.`;
}

function resourcesIn(ids: string[], { inUse }: AccountsAndPins): string {
  const count = ids.reduce((sum, id) => sum + (inUse.get(id) ?? 0), 0);
  return `${count} resource${count === 1 ? "" : "s"}`;
}
