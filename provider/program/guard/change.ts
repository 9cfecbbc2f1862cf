// Decides whether a resource may leave the account that the state has it in.

import type { Verdict } from "./verdict";

/** A resource of the state whose inputs name another account than the one that it is in. */
export interface Change {
  type: string;
  name: string;
  from: string;
  to: string;
  /** Its `ignoreChanges` option covers the account, so Pulumi would leave it where it is. */
  isIgnored: boolean;
}

/** What a run does with such a resource. */
export interface ChangeVerdict {
  action: "go on" | "move" | "refuse";
  change: Change;
  isLocked: boolean;
  /** The verdict of the `CloudflareUser` whose account it would enter, if there is one. */
  likelySource: Verdict | undefined;
}

/** The verdict on a resource that is in one account and whose inputs name another. */
export function decideChange(
  change: Change,
  accepted: Verdict[],
  isLocked: boolean,
): ChangeVerdict {
  // The inputs do not say which CloudflareUser gave the id. One that is new to the account is the
  // likeliest, and another's id must not open the account for it.
  const candidates = accepted.filter(({ chosen }) => chosen.id === change.to);
  const likelySource =
    candidates.find((each) => !isSettled(each) && !each.chosen.isNamedById) ??
    candidates.find(({ chosen }) => chosen.isNamedById) ??
    candidates[0];

  function action(): ChangeVerdict["action"] {
    if (isLocked) return "refuse";
    if (!likelySource || change.isIgnored) return "go on";
    return likelySource.chosen.isNamedById &&
      !likelySource.unreachableAccounts.includes(change.from)
      ? "move"
      : "refuse";
  }
  return { action: action(), change, isLocked, likelySource };
}

/** Whether the `CloudflareUser` chose the account of a pin that has taken effect. */
export function isSettled({ state, chosen, expected }: Verdict): boolean {
  return state.pin?.accountId === chosen.id && expected.every((id) => id === chosen.id);
}
