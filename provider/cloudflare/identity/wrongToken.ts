// GET /user can list every account of the user, although the token is limited to one. GET /accounts
// lists what the token reaches. This refuses nothing, since a token can work where it may not list.

import type { Client } from "../api/client";
import { describeCredential } from "../settings/credential";
import type { Settings } from "../settings/resolve";
import { describeAccounts, lines } from "../text";
import { accountLines, chooseAmong, isNotAmong, namesOf, type Choice } from "./accounts";

/** The warning for a user's token whose list of accounts lacks the chosen one. It never fails. */
export async function explainWrongToken(
  { accountId, accounts: candidates }: Choice,
  { credential }: Settings,
  client: Client,
): Promise<string | undefined> {
  if (accountId === null || credential.kind !== "api-token") return undefined;
  const list = await client.accountsOnOnePage().catch(() => undefined);
  // A token that may list no account gets an empty list, which says nothing of its reach.
  if (!list?.accounts.length || list.shortfall || !isNotAmong(list.accounts, accountId))
    return undefined;

  const chosen = describeAccounts([accountId], namesOf(candidates, credential.value));
  return lines(
    `The ${describeCredential(credential)} does not seem to reach Cloudflare ${chosen}. A deploy may fail, and a refresh may drop resources from the state. Cloudflare lists only these accounts for the token:`,
    accountLines(chooseAmong(list.accounts, [], undefined).accounts, credential.value),
    `Use a token for account ${accountId}. If this is one, add Account Settings Read on that account to it.`,
  );
}
