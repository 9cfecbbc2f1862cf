import { chooseAccount, type Account } from "./accounts";
import { createClient, type Client } from "../api/client";
import { explainNoAccount } from "./noAccount";
import type { Settings } from "../settings/resolve";
import type { GetCloudflareUserResult } from "../types";

/** What one read found. */
export interface Reading {
  user: GetCloudflareUserResult;
  /** The accounts that the choice was made among. */
  accounts: Account[];
}

/** Reads the user and chooses the account. Pass a client to share its requests with other reads. */
export async function readUser(
  settings: Settings,
  client: Client = createClient(settings),
): Promise<Reading> {
  const profile = await client.user();
  const choice = await chooseAccount(
    profile.organizations,
    settings.account?.value,
    client.accounts,
  );
  const user = {
    ...profile,
    organizations: choice.organizations,
    accountId: choice.accountId,
    accountIdError: choice.accountId === null ? explainNoAccount(choice, settings) : null,
    credentialKind: settings.credential.kind,
  };
  return { user, accounts: choice.accounts };
}
