// GET /user can list every account of the user, although the token is limited to one. GET /accounts
// lists what the token reaches.

import type { Client } from "../api/client";
import { CloudflareUserError } from "../errors";
import { describeCredential, type Credential } from "../settings/credential";
import type { Context } from "../settings/sources";
import { describeAccounts, lines } from "../text";
import type { Account, AccountList } from "../types";
import { accountLines, chooseAmong, namesOf } from "./accounts";
import type { NoAccount } from "./noAccount";

/** The token's accounts, if they fit on one page. It never fails, but warns if Cloudflare did. */
export function lookAtReach(client: Client, { warn }: Context): Promise<AccountList | undefined> {
  return client.accountsOnOnePage().catch((error: unknown) => {
    if (
      error instanceof CloudflareUserError &&
      ["unavailable", "rate-limit"].includes(error.kind)
    ) {
      const [cause = ""] = error.message.split("\n");
      warn(`${cause} The read goes on, without checking which accounts the token reaches.`);
    }
    return undefined;
  });
}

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
): NoAccount {
  const account = describeAccounts([id], namesOf(candidates, credential.value));
  const cause = lines(
    `The ${describeCredential(credential)} does not seem to reach Cloudflare ${account}. Cloudflare lists only these accounts for it:`,
    accountLines(chooseAmong(reach, [], undefined).accounts, credential.value),
  );
  const fix = `Use a token for account ${id}. If this is one, add Account Settings Read on that account to it, or use a token for that account alone.`;
  return { cause, fix };
}
