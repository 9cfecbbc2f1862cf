// Lets the resources of one Pulumi operation share their requests.

import { withClient, type Client, type ResponseCache } from "../cloudflare/api/client";
import { findReach, readIdentity, type Reading } from "../cloudflare/identity/read";
import { describeCredential, fingerprint } from "../cloudflare/settings/credential";
import type { Settings } from "../cloudflare/settings/resolve";
import type { GetCloudflareUserResult } from "../cloudflare/types";
import type { Provenance } from "../shared/stateFormat";

/** Reads the identity for a resource whose stack expects these accounts. */
export type SharedReader = (
  settings: Settings,
  expected: string[],
) => Promise<{ user: GetCloudflareUserResult; provenance: Provenance }>;

interface Shared extends ResponseCache {
  /** The named accounts for which the answers were asked, and so are new enough. */
  askedFor: Set<string | undefined>;
}

/** A reader with an empty cache. Pulumi starts a host for each operation, so no answer outlives one. */
export function createSharedReader(): SharedReader {
  const byCredential = new Map<string, Shared>();

  return (settings, expected) => {
    const named = settings.account?.value;
    const key = JSON.stringify([settings.baseUrl, settings.credential.headers]);
    const shared: Shared = byCredential.get(key) ?? {
      answers: new Map(),
      askedFor: new Set([named]),
    };
    byCredential.set(key, shared);

    const work = async (client: Client): ReturnType<SharedReader> => {
      const stackAccount = expected.length === 1 ? expected[0] : undefined;
      let reading = await readIdentity(settings, client, stackAccount);
      if (named !== undefined && lacksAccount(reading.user)) {
        // The run may have made the account since another resource asked.
        if (!shared.askedFor.has(named) && !shared.rejection) shared.answers.clear();
        shared.askedFor.add(named);
        reading = await readIdentity(settings, client);
      }
      const provenance = await describeSources(reading, settings, expected, client);
      return { user: reading.user, provenance };
    };
    return withClient(settings, work, shared);
  };
}

// An account that only the account list has would reach the policies without its roles.
function lacksAccount({
  accountId,
  credentialOwner,
  organizations,
}: GetCloudflareUserResult): boolean {
  if (accountId === null) return true;
  return credentialOwner === "user" && !organizations.some(({ id }) => id === accountId);
}

async function describeSources(
  reading: Reading,
  settings: Settings,
  expected: string[],
  client: Client,
): Promise<Provenance> {
  const { accountId } = reading.user;
  // Only a run that would leave its account is worth another request.
  const isUnexpected = accountId !== null && expected.length > 0 && !expected.includes(accountId);
  const reach = isUnexpected ? await findReach(reading, client) : reading.choice.accounts;
  // An account without an id could be any.
  const mayReach = (account: string): boolean =>
    reach.some(({ id }) => (id ?? account) === account);
  return {
    credential: describeCredential(settings.credential),
    fingerprint: fingerprint(settings.credential),
    accountSource: settings.account?.source ?? null,
    unreached: isUnexpected ? expected.filter((account) => !mayReach(account)) : [],
    isOnlyAccount: reach.every(({ id }) => id === accountId),
  };
}
