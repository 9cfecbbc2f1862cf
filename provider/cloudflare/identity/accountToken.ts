import { noneIfDenied, type Client } from "../api/client";
import { errorForRead } from "../api/requestErrors";
import { meansBadCredential, TOKEN_PAGE } from "../api/authErrors";
import type { Token } from "../api/schemas";
import { howToSet, referenceFix } from "../settings/advice";
import { describeCredential } from "../settings/credential";
import type { Settings } from "../settings/resolve";
import { describeSource } from "../settings/sources";
import { asId, safeText } from "../text";
import type { Account, AccountList } from "../types";
import { chooseAmong } from "./accounts";

// Cloudflare judges a token's dates by its own clock, from which this machine's can differ.
const CLOCK_TOLERANCE_MS = 10 * 60 * 1000;

/** The account that an account's token is taken to belong to. Only its verification proves it. */
export async function findOwnAccount(
  settings: Settings,
  client: Client,
): Promise<Account & { id: string }> {
  const { account: named, credential, context } = settings;
  const namedId = asId(named?.value);
  // A refresh has the settings of the last run, which may have been refused for them.
  if (namedId && context.caller !== "refresh") return { id: namedId, name: null };

  const noneUnlessDead = (error: unknown): AccountList => noneIfDenied(error, meansBadCredential);
  const listed = await client.accounts("account").catch(noneUnlessDead);
  const offered =
    listed.accounts.length > 0 ? listed : await client.zoneAccounts().catch(noneUnlessDead);
  const { accountId, accounts } = chooseAmong(offered.accounts, [], undefined);
  if (accountId !== null) return { id: accountId, name: accounts[0]?.name ?? null };
  const likelyId = context.caller === "refresh" && (context.usualAccount ?? namedId);
  if (likelyId) return { id: likelyId, name: null };

  const shown = accounts.length > 1 ? "several accounts" : "no account";
  const fix = named
    ? (referenceFix(named) ??
      `Set ${describeSource(named.source)} to the account's id, not its name.`)
    : howToSet("account", "the account's id", context);
  throw errorForRead(
    settings,
    "auth",
    `The ${describeCredential(credential)} belongs to an account, but Cloudflare shows it ${shown}`,
    fix,
  );
}

/** Throws unless the token is active and within its dates. A dead one verifies with success too. */
export function assertUsable(token: Token, settings: Settings): void {
  const { status, expires_on: end, not_before: start } = token;
  const { credential } = settings;
  const unusable = (fault: string, fix = "Change or replace it"): Error => {
    const what = `The ${describeCredential(credential)} ${fault}`;
    return errorForRead(settings, "auth", what, `${fix} under ${TOKEN_PAGE.account}.`);
  };
  if (end && (status === "expired" || Date.parse(end) < Date.now() - CLOCK_TOLERANCE_MS))
    throw unusable(`expired on ${end}`);
  if (status !== "active")
    throw unusable(`is ${safeText(status, credential.value) || "not active"}`);
  if (start && Date.parse(start) > Date.now() + CLOCK_TOLERANCE_MS)
    throw unusable(`is not valid before ${start}`, "Wait until then, or change its start date");
}
