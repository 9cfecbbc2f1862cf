import { isLockOut, meansNoUser } from "../api/authErrors";
import { noneIfDenied, wasDenied, type Client } from "../api/client";
import type { Token } from "../api/schemas";
import type { Settings } from "../settings/resolve";
import { lines } from "../text";
import {
  blankProfile,
  type Account,
  type AccountList,
  type GetCloudflareUserResult,
  type Profile,
} from "../types";
import { assertUsable, findOwnAccount } from "./accountToken";
import { chooseAccount, chooseAmong, isNotAmong, type Choice } from "./accounts";
import { warnOfDisagreement } from "./disagreement";
import { whyNoAccount, type NoAccount } from "./noAccount";
import { explainWrongToken, lookAtReach, reachShownBy } from "./wrongToken";

/** What one read found. */
export interface Reading {
  user: GetCloudflareUserResult;
  choice: Choice;
  /** The accounts that the credential may reach, unless Cloudflare has listed only a part. */
  reach: Account[] | undefined;
  /** Why no account was chosen, if none was. */
  noAccount?: NoAccount;
  /** Whether that is because a user's token does not seem to reach it. */
  isWrongToken?: boolean;
  /** An account's token, whose verification is part of the read. */
  token?: Token;
}

type Found = Omit<Reading, "user"> & { profile: Profile };

/** Finds out whose the credential is, and chooses the account. */
export async function readIdentity(settings: Settings, client: Client): Promise<Reading> {
  const known = await profileIfAny(settings, client);
  const owner = known ? "user" : "account";
  const { profile, choice, ...rest } = await (known
    ? ownedByUser(known, settings, client)
    : ownedByAccount(settings, client));
  if (settings.context.caller !== "refresh") warnOfDisagreement(choice, settings);
  const noAccount =
    choice.accountId === null
      ? (rest.noAccount ?? whyNoAccount(choice, owner, settings))
      : undefined;
  const user: GetCloudflareUserResult = {
    ...profile,
    organizations: profile.organizations && choice.organizations,
    accountId: choice.accountId,
    accountIdError: noAccount ? lines(noAccount.cause, noAccount.fix) : null,
    credentialKind: settings.credential.kind,
    credentialOwner: owner,
  };
  return { user, choice, ...rest, noAccount };
}

// Undefined for an account's token, which is known by its prefix or by Cloudflare's answer.
async function profileIfAny(
  { credential }: Settings,
  client: Client,
): Promise<Profile | undefined> {
  const isApiToken = credential.kind === "api-token";
  if (isApiToken && credential.value.startsWith("cfat_")) return undefined;
  return client.user().catch((error: unknown) => {
    if (isApiToken && wasDenied(error, meansNoUser)) return undefined;
    throw error;
  });
}

async function ownedByUser(profile: Profile, settings: Settings, client: Client): Promise<Found> {
  const { account, credential, context } = settings;
  let list: AccountList | undefined;
  // A token need not be allowed to list. An outage or a lock-out would change the outputs, so fails.
  const listAccounts = async (): Promise<AccountList> =>
    (list = await client
      .accounts("user")
      .catch((error: unknown) => noneIfDenied(error, isLockOut)));
  // A refresh reads the resources in the usual account, whatever a setting names.
  const named = (context.caller === "refresh" && context.usualAccount) || account?.value;
  const choice = await chooseAccount(profile.organizations ?? [], named, listAccounts);
  // Joining a second account must not break what works with the first.
  const usual = named ? undefined : context.usualAccount;
  choice.accountId ??= choice.accounts.find(({ id }) => id === usual)?.id ?? null;

  const needed = choice.accountId;
  const found = { profile, choice, reach: choice.shortfall ? undefined : choice.accounts };
  if (!needed || credential.kind !== "api-token") return found;
  // A user with one account pays no request for this.
  if (!list && choice.accounts.length > 1) list = await lookAtReach(client, context);
  const reach = reachShownBy(list);
  if (!reach) return found;
  if (!isNotAmong(reach, needed)) return { ...found, reach };
  const noAccount = explainWrongToken(needed, choice.organizations, reach, credential);
  return { profile, choice: { ...choice, accountId: null }, reach, noAccount, isWrongToken: true };
}

async function ownedByAccount(settings: Settings, client: Client): Promise<Found> {
  const account = await findOwnAccount(settings, client);
  const token = await client.accountToken(account.id);
  assertUsable(token, settings);
  const choice = chooseAmong([account], [], settings.account?.value);
  return { profile: { ...blankProfile(), id: token.id }, choice, reach: [account], token };
}
