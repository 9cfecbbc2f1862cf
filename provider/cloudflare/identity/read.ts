import { isRefused, type Client } from "../api/client";
import { isLockOut, meansNoUser } from "../api/authErrors";
import type { Token } from "../api/schemas";
import { hasAccountPrefix } from "../settings/credential";
import type { Settings } from "../settings/resolve";
import {
  blankProfile,
  type Account,
  type CredentialOwner,
  type GetCloudflareUserResult,
  type Profile,
} from "../types";
import { assertUsable, findOwnAccount } from "./accountToken";
import { chooseAccount, chooseAmong, type Choice } from "./accounts";
import { warnOfDisagreement } from "./disagreement";
import { explainNoAccount } from "./noAccount";

interface Found {
  owner: CredentialOwner;
  profile: Profile;
  choice: Choice;
  /** An account's token, whose verification is part of the read. */
  token?: Token;
}

/** What one read found. */
export interface Reading extends Pick<Found, "choice" | "token"> {
  user: GetCloudflareUserResult;
}

/**
 * Finds out whose the credential is, and chooses the account. Where a user has several and none is
 * named, the one that the stack is already in is chosen.
 */
export async function readIdentity(
  settings: Settings,
  client: Client,
  stackAccount?: string,
): Promise<Reading> {
  const known = await profileIfAny(settings, client);
  const { owner, profile, choice, token } = await (known
    ? ownedByUser(known, settings, client, stackAccount)
    : ownedByAccount(settings, client));
  warnOfDisagreement(choice, settings);
  const user = {
    ...profile,
    organizations: choice.organizations,
    accountId: choice.accountId,
    accountIdError: choice.accountId === null ? explainNoAccount(choice, owner, settings) : null,
    credentialKind: settings.credential.kind,
    credentialOwner: owner,
  };
  return { user, choice, token };
}

/** The accounts that the credential may reach. A token's own list is narrower than its user's. */
export async function findReach({ user, choice }: Reading, client: Client): Promise<Account[]> {
  const listed = user.credentialOwner === "user" ? await listUserAccounts(client) : [];
  return listed.length > 0 ? listed : choice.accounts;
}

// Undefined for an account's token, which is known by its prefix or by Cloudflare's answer.
async function profileIfAny(
  { credential }: Settings,
  client: Client,
): Promise<Profile | undefined> {
  if (hasAccountPrefix(credential)) return undefined;
  return client.user().catch((error: unknown) => {
    const hasNoUser = isRefused(error) && error.errors?.some(meansNoUser);
    if (hasNoUser && credential.kind === "api-token") return undefined;
    throw error;
  });
}

async function ownedByUser(
  profile: Profile,
  { account }: Settings,
  client: Client,
  stackAccount: string | undefined,
): Promise<Found> {
  const choice = await chooseAccount(profile.organizations, account?.value, () =>
    listUserAccounts(client),
  );
  const kept = account ? undefined : choice.accounts.find(({ id }) => id === stackAccount);
  const accountId = kept?.id ?? choice.accountId;
  return { owner: "user", profile, choice: { ...choice, accountId } };
}

// A token need not be allowed to list. An outage or a lock-out fails the read, or it would change
// the outputs.
function listUserAccounts(client: Client): Promise<Account[]> {
  return client.accounts("user").catch((error: unknown) => {
    if (isRefused(error) && !error.errors?.some(isLockOut)) return [];
    throw error;
  });
}

async function ownedByAccount(settings: Settings, client: Client): Promise<Found> {
  const account = await findOwnAccount(settings, client);
  const token = await client.accountToken(account.id);
  assertUsable(token, settings);
  const choice = chooseAmong([account], [], settings.account?.value);
  return { owner: "account", profile: { ...blankProfile(), id: token.id }, choice, token };
}
