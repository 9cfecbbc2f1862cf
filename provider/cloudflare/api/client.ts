import { CloudflareUserError } from "../errors";
import type { Settings } from "../settings/resolve";
import type { Account, AccountList, CredentialOwner, Profile } from "../types";
import { errorForRead } from "./requestErrors";
import { connectionFor } from "./http";
import { meansBadCredential, type ErrorTest } from "./authErrors";
import type { Endpoint } from "./interpret";
import { getWithRetries } from "./retry";
import { accountsBody, tokenBody, userBody, zoneAccountsBody, type Token } from "./schemas";

const PAGE_SIZE = 50;
const MAX_PAGES = 200;
const OPTIONAL_TIMEOUT_SECONDS = 5;

/** Every request that the package makes. */
export interface Client {
  user: () => Promise<Profile>;
  /** Every account that the credential may list. */
  accounts: (owner: CredentialOwner) => Promise<AccountList>;
  /** The same for a user, from one optional request. It fails if there are more pages. */
  accountsOnOnePage: () => Promise<AccountList>;
  /** For an account's token, the account of each zone on the first page. */
  zoneAccounts: () => Promise<AccountList>;
  accountToken: (accountId: string) => Promise<Token>;
  userToken: (isOptional: boolean) => Promise<Token>;
}

/** What one credential has been told, for reads that share their requests. */
export interface ResponseCache {
  /** By path, failures included. */
  answers: Map<string, Promise<unknown>>;
  /** Once this is set the credential is not sent again, since repeats lock it out. */
  badCredential?: Error;
}

// An optional request is one that a read can do without. It gets one short attempt. Its failure is
// kept apart, so that it fails no other read and holds back no other request.
type Get = <T>(endpoint: Endpoint<T>, isOptional?: boolean) => Promise<T>;

/** Does the work with a client whose requests share one connection, and then closes that. */
export async function withClient<T>(
  settings: Settings,
  work: (client: Client) => Promise<T>,
  cache: ResponseCache = { answers: new Map() },
): Promise<T> {
  const connection = connectionFor(settings);

  const timeoutSeconds = Math.min(settings.timeoutSeconds, OPTIONAL_TIMEOUT_SECONDS);
  const briefly = { ...settings, timeoutSeconds, maxRetries: 0 };

  const ask: Get = async (endpoint, isOptional) => {
    if (cache.badCredential) throw cache.badCredential;
    try {
      return await getWithRetries(endpoint, connection, isOptional ? briefly : settings);
    } catch (error) {
      if (!isOptional && error instanceof Error && wasDenied(error, meansBadCredential))
        cache.badCredential = error;
      throw error;
    }
  };
  function get<Body>(endpoint: Endpoint<Body>, isOptional = false): Promise<Body> {
    const { path } = endpoint;
    const key = isOptional ? `optional ${path}` : path;
    const answer = cache.answers.get(path) ?? cache.answers.get(key) ?? ask(endpoint, isOptional);
    cache.answers.set(key, answer);
    // A path is always read with the same schema.
    return answer as Promise<Body>;
  }

  try {
    return await work({
      user: () => get({ path: "/user", schema: userBody, owner: "user" }),
      accounts: (owner) => listAccounts(get, owner, settings),
      accountsOnOnePage: () => listAccounts((endpoint) => get(endpoint, true), "user", settings, 1),
      zoneAccounts: () =>
        get({ path: `/zones?per_page=${PAGE_SIZE}`, schema: zoneAccountsBody, owner: "account" }),
      accountToken: (id) =>
        get({ path: `/accounts/${id}/tokens/verify`, schema: tokenBody, owner: "account" }),
      userToken: (isOptional) =>
        get({ path: "/user/tokens/verify", schema: tokenBody, owner: "user" }, isOptional),
    });
  } finally {
    await connection.close();
  }
}

/** Whether Cloudflare denied the credential, and for this reason if one is given. */
export function wasDenied(error: unknown, reason?: ErrorTest): boolean {
  if (!(error instanceof CloudflareUserError) || error.kind !== "auth") return false;
  return !reason || (error.errors ?? []).some(reason);
}

/** No accounts, where the credential may not list them. Any other error is thrown again. */
export function noneIfDenied(error: unknown, denialThatMustNotPass: ErrorTest): AccountList {
  if (wasDenied(error) && !wasDenied(error, denialThatMustNotPass)) return { accounts: [] };
  throw error;
}

async function listAccounts(
  get: Get,
  owner: CredentialOwner,
  settings: Settings,
  maxPages = MAX_PAGES,
): Promise<AccountList> {
  const accounts: Account[] = [];
  const seen = new Set<string | null>();
  for (let page = 1; page <= maxPages; page++) {
    const path = `/accounts?page=${page}&per_page=${PAGE_SIZE}`;
    const { result, result_info: totals } = await get({ path, schema: accountsBody, owner });
    const { total_count: count = null, total_pages: pages = null } = totals ?? {};
    const before = seen.size;
    for (const { id, name } of result) seen.add(id ?? name);
    // The server can ignore `page` and repeat itself, so a page with nothing new is the end too.
    const isNew = seen.size > before;
    if (isNew) for (const account of result) accounts.push(account);
    const isLast = pages === null ? seen.size >= (count ?? Infinity) : page >= pages;
    if (isNew && !isLast) continue;

    const pagesRead = isNew ? page : Math.max(page - 1, 1);
    if (count !== null && seen.size < count)
      return { accounts, shortfall: `${seen.size} of the ${count} accounts` };
    if (pages !== null && pagesRead < pages)
      return { accounts, shortfall: `${pagesRead} of the ${pages} pages of accounts` };
    return { accounts };
  }
  throw errorForRead(
    settings,
    "response",
    `GET /accounts did not end within ${maxPages} pages`,
    "Use a token that is limited to the accounts you deploy to.",
  );
}
