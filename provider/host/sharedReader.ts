// Lets the resources of one Pulumi operation share their requests.

import { withClient, type ResponseCache } from "../cloudflare/api/client";
import { readIdentity, type Reading } from "../cloudflare/identity/read";
import type { Settings } from "../cloudflare/settings/resolve";

/** A reader with an empty cache. Pulumi starts a host for each operation, so no answer outlives one. */
export function createSharedReader(): (settings: Settings) => Promise<Reading> {
  const caches = new Map<string, ResponseCache>();
  // Each credential and named account for which Cloudflare has been asked afresh.
  const asked = new Set<string>();

  return async (settings) => {
    const key = JSON.stringify([settings.baseUrl, settings.credential.headers]);
    const question = JSON.stringify([key, settings.account?.value]);
    if (!caches.has(key)) asked.add(question);
    const cache: ResponseCache = caches.get(key) ?? { answers: new Map() };
    caches.set(key, cache);
    const read = (): Promise<Reading> =>
      withClient(settings, (client) => readIdentity(settings, client), cache);

    const reading = await read();
    if (!settings.account || knowsAccount(reading)) return reading;
    // The run may have made the account since another resource asked.
    if (!asked.has(question) && !cache.badCredential) cache.answers.clear();
    asked.add(question);
    return read();
  };
}

// Only GET /user gives the roles in an account. If it lacks the chosen one, its answer may be older
// than that account, and the policies would see no roles.
function knowsAccount({ user: { accountId, credentialOwner, organizations } }: Reading): boolean {
  if (accountId === null) return false;
  return credentialOwner === "account" || !!organizations?.some(({ id }) => id === accountId);
}
