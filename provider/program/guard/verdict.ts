// Decides whether a `CloudflareUser` may deploy to the account that it chose. It reads and writes
// nothing. docs/design.md has the rules in words.

import type { Provenance } from "../../shared/protocol";
import type { AccountsAndPins, Pin } from "../state/accounts";

/** The account that a run chose, and what shows that someone meant it. */
export interface ChosenAccount extends Provenance {
  id: string;
  /** Its `account` argument names it, or it is the only account of its credential argument. */
  isFromArguments: boolean;
  /** Stack config names it by id, or the `account` argument does while no variable holds that id. */
  isNamedById: boolean;
  /** An environment variable whose value is the account's id. */
  variableWithSameId: string | undefined;
}

/** What a run does with its account, and why. */
export interface Verdict {
  /** All but the first and the last go on with a warning. A `repin` drops a pin that no resource followed. */
  action: "go on" | "repin" | "add account" | "move" | "refuse";
  state: AccountsAndPins;
  chosen: ChosenAccount;
  isLocked: boolean;
  /** The accounts in which the `CloudflareUser` is expected, and which a move would leave. */
  expected: string[];
  /** Those where the credential could not delete the stack's resources, so that no move can finish. */
  unreachableAccounts: string[];
}

/**
 * The accounts that a `CloudflareUser` is expected to choose, sorted. With none, any will do. One
 * whose own arguments bring its account is expected at its pin even before a resource is there.
 */
export function expectedAccounts(state: AccountsAndPins, isFromArguments: boolean): string[] {
  const { inUse, isEmpty, pin, otherPins } = state;
  if (isEmpty) return [];
  const expectedBy = ({ accountId, movedFrom }: Pin): string[] => {
    // A pin is written before any resource follows it. Until one has, the stack is where it was.
    const behind = movedFrom.filter((id) => inUse.has(id));
    return behind.length > 0 && !inUse.has(accountId) ? behind : [accountId];
  };
  const expected = pin
    ? [...expectedBy(pin), ...(isFromArguments ? [pin.accountId] : [])]
    : [...inUse.keys(), ...otherPins.flatMap(expectedBy)];
  return [...new Set(expected)].sort();
}

/** The verdict on the account that a `CloudflareUser` chose. */
export function decide(state: AccountsAndPins, chosen: ChosenAccount, isLocked: boolean): Verdict {
  const { inUse, pin } = state;
  const expected = expectedAccounts(state, chosen.isFromArguments);
  const unreachableAccounts = expected.filter(
    (id) => inUse.has(id) && chosen.unreached.includes(id),
  );
  const isPinned = pin?.accountId === chosen.id;

  function action(): Verdict["action"] {
    if (isLocked && state.outcome === "failed") return "refuse";
    if (expected.length === 0 || expected.includes(chosen.id)) {
      return !pin || isPinned ? "go on" : "repin";
    }
    // A move that has changed no resource yet is tried again.
    if (isPinned && chosen.isNamedById) return "go on";
    if (!pin && chosen.isFromArguments) return "add account";
    return chosen.isNamedById && !isLocked && unreachableAccounts.length === 0 ? "move" : "refuse";
  }
  return { action: action(), state, chosen, isLocked, expected, unreachableAccounts };
}

/** Whether only a pin from an earlier run can still show that the account is right. */
export function needsOldPin({ state, chosen }: Verdict): boolean {
  return state.outcome === "failed" && !chosen.isNamedById;
}

/** What the pin records as `movedFrom` after this verdict. An unchanged account changes nothing. */
export function movedFrom({ action, state: { pin }, chosen, expected }: Verdict): string[] {
  if (action === "move" || action === "add account") return expected;
  return pin?.accountId === chosen.id ? pin.movedFrom : [];
}
