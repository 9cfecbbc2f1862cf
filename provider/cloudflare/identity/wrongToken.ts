// GET /user can list every account of the user, although the token is limited to one. GET /accounts
// lists what the token reaches.

import { describeCredential, type Credential } from "../settings/credential";
import { describeAccounts, lines } from "../text";
import type { Account, AccountList } from "../types";
import { accountLines, chooseAmong, namesOf } from "./accounts";

/** The accounts that the token reaches, if the list shows that. */
export function reachShownBy(list: AccountList | undefined): Account[] | undefined {
  // A token that may list no account gets an empty list, whatever it reaches.
  return list?.accounts.length && !list.shortfall ? list.accounts : undefined;
}

/** Why this one of the user's accounts is not chosen, and each way out. */
export function explainWrongToken(
  id: string,
  candidates: Account[],
  reach: Account[],
  credential: Credential,
): string {
  const account = describeAccounts([id], namesOf(candidates, credential.value));
  return lines(
    `The ${describeCredential(credential)} does not seem to reach Cloudflare ${account}. Cloudflare lists only these accounts for it:`,
    accountLines(chooseAmong(reach, [], undefined).accounts, credential.value),
    `Use a token for account ${id}. If this is one, add Account Settings Read on that account to it, or use a token for that account alone.`,
  );
}
