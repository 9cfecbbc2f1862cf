// All that the account guard says. A refusal says what happened, then gives the likely fix, and last
// the way to move. The steps that correct a setting are in cloudflare/settings/correction.ts.

import { likelyFix, stepsToCorrect, type Correction } from "../../cloudflare/settings/correction";
import { describeSource, SOURCES } from "../../cloudflare/settings/sources";
import { asId, describeAccounts, lines, safeText, shortList } from "../../cloudflare/text";
import { moveWarning } from "../../shared/moveWarning";
import type { AccountsAndPins } from "../state/accounts";
import { isSettled, type Change } from "./change";
import type { ChosenAccount, Verdict } from "./verdict";

/** The refusal of the account that a `CloudflareUser` chose. */
export function explainRefusal(verdict: Verdict): string {
  const { expected, chosen, state, isLocked } = verdict;
  if (isLocked && state.outcome === "failed") return LOCKED_OUTAGE;
  const what = `This stack is in Cloudflare ${describeAccounts(expected, chosen.names)}, but this run chose ${describeChosen(chosen)}.`;
  const halfMove = explainHalfMove(state, chosen.id);
  const steps = stepsToCorrect(correctionFor(expected, chosen));
  // No move back is offered, since that would delete the originals too.
  if (halfMove) return lines(what, halfMove, `If no move has failed, ${steps}`);
  return lines(
    what,
    fixForSettings(expected, chosen),
    !state.pin &&
      "If this CloudflareUser is for new resources in a second account, write that account into its account argument.",
    howToMove(verdict, expected),
  );
}

/** The refusal of a resource that would leave its account. */
export function explainRefusedChange(
  change: Change,
  source: Verdict | undefined,
  { names, isLocked }: { names: Record<string, string>; isLocked: boolean },
): string {
  const from = describeAccounts([change.from], names);
  return lines(
    `The resource ${describeResource(change)} is in Cloudflare ${from}, but ${describeEffect(change, names)}`,
    fixForChange(change, source),
    source
      ? howToMove({ ...source, isLocked }, [change.from])
      : "If you do mean that change, take lockAccounts off.",
  );
}

/** The refusal of a move in a run that cannot write the pin. */
export function explainPartialMove({ expected, chosen }: Verdict): string {
  return lines(
    `This stack is in Cloudflare ${describeAccounts(expected, chosen.names)}, and its settings name ${describeChosen(chosen)}.`,
    `To stay, ${stepsToCorrect(correctionFor(expected, chosen))}`,
    "Only pulumi up on the whole stack can move it: --target, refresh and destroy cannot.",
  );
}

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
    const warning = moveWarning(`${from}, where it has ${resourcesIn(expected, state)},`, to);
    return lines(warning, explainHalfMove(state, chosen.id));
  }
  if (action === "add account") {
    return `This stack is in Cloudflare ${from}, and gains ${to} through this CloudflareUser's arguments.`;
  }
  const pinned = describeAccounts([state.pin?.accountId ?? ""], chosen.names);
  return `This CloudflareUser now deploys to Cloudflare ${to}. It was pinned to ${pinned}, where the stack has no resource.`;
}

/** The warning that names what a move deletes. */
export function explainMoves(moves: Change[], names: Record<string, string>): string {
  const items = moves.map((move) => {
    const [from, to] = [move.from, move.to ?? ""].map((id) => describeAccounts([id], names));
    return `${describeResource(move)}, from ${from} to ${to}`;
  });
  return `These resources move to another Cloudflare account. Pulumi creates each anew, and deletes the old one with its data:\n${shortList(items.sort())}`;
}

function describeEffect({ input, to, isIgnored }: Change, names: Record<string, string>): string {
  if (!to) {
    return `its inputs give ${describeNonId(input)}. That can make Pulumi replace it, and delete its data.`;
  }
  const cause = isIgnored ? "ignoreChanges only hides another id. A replacement" : "this run";
  return `${cause} would delete it there, with its data, and create it anew in ${describeAccounts([to], names)}.`;
}

// The value is never printed, since it may be a credential.
function describeNonId(input: unknown): string {
  if (input === undefined) return "no account";
  if (typeof input !== "string") return "an account that is not a string";
  if (asId(input)) return "that id in another letter case, or with other white space";
  return input ? `${input.length} characters that are no account id` : "an empty account id";
}

function fixForChange({ stored, from, to = "" }: Change, source: Verdict | undefined): string {
  const restore =
    stored === from
      ? `give the resource the id ${from} again, or the accountId of a CloudflareUser for that account.`
      : `give the resource ${JSON.stringify(stored)} again, exactly as the state spells it.`;
  const halfMove = source && explainHalfMove(source.state, from);
  if (halfMove) return lines(halfMove, `If no move has failed, ${restore}`);
  // Settings that have deployed before are likely right, as are those that chose the busier account.
  const countIn = (id: string): number => source?.state.inUse.get(id) ?? 0;
  if (!source || isSettled(source) || countIn(to) > countIn(from)) {
    return `Most likely the program gives it the wrong account. To correct it, ${restore}`;
  }
  return lines(fixForSettings([from], source.chosen), `If the settings are right, ${restore}`);
}

function fixForSettings(accounts: string[], chosen: ChosenAccount): string {
  const { credential, accountSource: source } = chosen;
  const how = source ? `is named by ${describeSource(source)}` : "is the only one that it reaches";
  const sources = `The credential is the ${credential}, and the account ${how}.`;
  return lines(sources, likelyFix(correctionFor(accounts, chosen)));
}

function correctionFor(accounts: string[], chosen: ChosenAccount): Correction {
  const setting = chosen.accountSource ?? undefined;
  // Where no setting names an account, the credential alone has chosen it.
  const isCredentialWrong = !setting || accounts.every((id) => chosen.unreached.includes(id));
  return { accounts, credential: isCredentialWrong ? chosen.credential : undefined, setting };
}

// For a stack with resources both in the pin's account and in this one, which it was to leave.
function explainHalfMove({ inUse, pin }: AccountsAndPins, from: string): string | undefined {
  if (!pin?.movedFrom.includes(from) || !inUse.has(pin.accountId) || !inUse.has(from)) return;
  return lines(
    `A move from account ${from} may be unfinished, since the stack has resources in both. If one has failed, Pulumi deletes the originals of the moved resources, with their data, at the end of the next good up in either direction.`,
    "To keep them, run pulumi stack import with the file that you exported before the move, and put the old settings back.",
  );
}

function howToMove(verdict: Verdict, leaving: string[]): string {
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
  if (!variableWithSameId) return `write ${id} into the account argument.`;
  return `write ${id} into the account argument, and unset the variable ${safeText(variableWithSameId)}, which holds that id too.`;
}

function describeChosen({ id, names }: ChosenAccount): string {
  return describeAccounts([id], names);
}

function describeResource({ type, name }: Change): string {
  return `"${safeText(name)}" (${safeText(type)})`;
}

function resourcesIn(ids: string[], { inUse }: AccountsAndPins): string {
  const count = ids.reduce((sum, id) => sum + (inUse.get(id) ?? 0), 0);
  return `${count} resource${count === 1 ? "" : "s"}`;
}
