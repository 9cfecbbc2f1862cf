// What the account guard says of a resource that would change its account.

import { describeAccounts, likelyFix } from "../../cloudflare/settings/correction";
import { lines, safeText, shortList } from "../../cloudflare/text";
import { describeSources, explainHalfMove, correctionFor, wayToMove } from "./messages";
import { isSettled, type Change, type ChangeVerdict, type Verdict } from "./verdict";

type Names = Record<string, string>;

/** The refusal: what would happen, then the likely fix, and last the way to move. */
export function explainRefusedChange(
  { change, likelySource, isLocked }: ChangeVerdict,
  names: Names,
): string {
  const [from, to] = [change.from, change.to].map((id) => describeAccounts([id], names));
  return lines(
    `The resource ${describeResource(change)} is in Cloudflare ${from}, but this run would delete it there, with its data, and create it anew in ${to}.`,
    fixesFor(change, likelySource),
    likelySource
      ? wayToMove({ ...likelySource, isLocked }, [change.from])
      : "If you do mean to move it, take lockAccounts off.",
  );
}

/** The warning that names what a move deletes. */
export function explainMoves(moves: Change[], names: Names): string {
  const items = moves.map((move) => {
    const [from, to] = [move.from, move.to].map((id) => describeAccounts([id], names));
    return `${describeResource(move)}, from ${from} to ${to}`;
  });
  return lines(
    "These resources move to another Cloudflare account. Pulumi creates each anew, and deletes the old one with its data:",
    shortList(items.sort()),
  );
}

function fixesFor(change: Change, likelySource: Verdict | undefined): string {
  const restore = `give the resource the id ${change.from} again, or the accountId of a CloudflareUser for that account.`;
  const halfMove = likelySource && explainHalfMove(likelySource.state, change.from);
  if (halfMove) return lines(halfMove, `If no move has failed, ${restore}`);
  if (likelySource && blamesSettings(likelySource, change)) {
    return lines(
      describeSources(likelySource.chosen),
      likelyFix(correctionFor([change.from], likelySource.chosen)),
      `If the settings are right, ${restore}`,
    );
  }
  return `Most likely the program gives it the wrong account. To correct it, ${restore}`;
}

// Settings that have deployed before are likely right, as are those that chose the busier account.
function blamesSettings(likelySource: Verdict, { from, to }: Change): boolean {
  const { inUse } = likelySource.state;
  return !isSettled(likelySource) && (inUse.get(to) ?? 0) <= (inUse.get(from) ?? 0);
}

function describeResource({ type, name }: Change): string {
  return `"${safeText(name)}" (${safeText(type)})`;
}
