// Decides whether a `CloudflareUser` may give out the account that it chose. It reads and writes
// nothing.

import type { Provenance, ReadSettings } from "../../../shared/protocol";
import { accountsOf, type AccountsAndPins } from "../../state/accounts";

/** What a run does with its account. To add one is to go on with a warning. */
export type Verdict = "go on" | "add account" | "refuse";

/** The accounts that a `CloudflareUser` is expected to choose, sorted. With none, any will do. */
export function expectedAccounts(state: AccountsAndPins): string[] {
  if (state.isEmpty) return [];
  return state.pin ? [state.pin.accountId] : accountsOf(state);
}

/** The verdict on the account that a `CloudflareUser` with these arguments chose. */
export function decide(
  state: AccountsAndPins,
  accountId: string,
  args: ReadSettings["args"],
  { isOnlyAccount }: Provenance,
): Verdict {
  const expected = expectedAccounts(state);
  if (expected.length === 0 || expected.includes(accountId)) return "go on";
  const hasCredential = args.apiToken !== undefined || args.apiKey !== undefined;
  const isFromArguments = args.account !== undefined || (hasCredential && isOnlyAccount);
  return !state.pin && isFromArguments ? "add account" : "refuse";
}
