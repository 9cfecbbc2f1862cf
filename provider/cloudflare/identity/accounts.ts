import { isId, isMasked, safeText, visible } from "../text";
import type { Account, Organization } from "../types";

/** The outcome of looking for the account to deploy to. */
export interface Choice {
  /** Null unless exactly one account fits and has an id. */
  accountId: string | null;
  /** The accounts that were considered, sorted. */
  accounts: Account[];
  /** Those of them that fit the named account; all of them where none is named. */
  matches: Account[];
  /** The user's organizations, sorted, with the ids that the account list could fill in. */
  organizations: Organization[];
}

/** Chooses the named or the only account. Asks for the list only where `/user` leaves doubt. */
export async function chooseAccount(
  organizations: Organization[],
  named: string | undefined,
  listAccounts: () => Promise<Account[]>,
): Promise<Choice> {
  const candidates = organizations.filter(isJoined);
  const direct = chooseAmong(candidates, organizations, named);
  if (direct.accountId !== null && candidates.every(({ id }) => id !== null)) return direct;

  const listed = await listAccounts();
  if (listed.length === 0) return direct;
  const filled = organizations.map((organization) => ({
    ...organization,
    id: organization.id ?? inferId(organization, organizations, listed),
  }));
  const trusted = listed.map((account) =>
    mayBeInvitation(account, filled) ? { ...account, id: null } : account,
  );
  return chooseAmong(trusted, filled, named);
}

/** Whether the user is a member. An unknown status word does not count as one. */
export function isJoined({ status }: Pick<Organization, "status">): boolean {
  return status === null || status === "member";
}

/** The names that Cloudflare gave, by id, and fit for a message. */
export function namesOf(accounts: Account[], credential?: string): Record<string, string> {
  return Object.fromEntries(
    accounts.flatMap(({ id, name }) => (id && name ? [[id, safeText(name, credential)]] : [])),
  );
}

/** Whether an account without a usable id could be the named one. */
export function namedMayLackId({ accounts, organizations }: Choice, named: string): boolean {
  return [...accounts, ...organizations.filter(isJoined)].some(
    ({ id, name }) => id === null && (isId(named) || name === null || sameName(name, named)),
  );
}

/** Chooses the named or the only one of the offered accounts, less those that are not joined. */
export function chooseAmong(
  offered: Account[],
  organizations: Organization[],
  named: string | undefined,
): Choice {
  const notJoined = new Set(organizations.filter((o) => !isJoined(o)).map(({ id }) => id));
  // Sorted first, so that Cloudflare's order does not decide which entry of a repeated id stays.
  const distinct = new Map<unknown, Account>(
    sorted(offered).map(({ id, name }, index) => [id ?? index, { id, name }]),
  );
  const accounts = [...distinct.values()].filter(({ id }) => id === null || !notJoined.has(id));
  const matches = named === undefined ? accounts : findNamed(accounts, named);
  const accountId = matches.length === 1 ? (matches[0]?.id ?? null) : null;
  return { accountId, accounts, matches, organizations: sorted(organizations) };
}

// An id wins over a name, so that no account can pose as another by taking its id for a name.
function findNamed(accounts: Account[], named: string): Account[] {
  // Nor may one take the masked name that a message showed for another.
  if (isMasked(fold(named))) return [];
  const byId = accounts.filter(({ id }) => id === fold(named));
  return byId.length > 0 ? byId : accounts.filter(({ name }) => sameName(name, named));
}

// A name gives an id only where it is unique on both sides and the id is nobody else's.
function inferId({ name }: Organization, all: Organization[], listed: Account[]): string | null {
  const [match, ...others] = listed.filter((account) => sameName(account.name, name));
  if (!match || others.some(({ id }) => id !== match.id)) return null;
  const claimants = all.filter((o) => (o.id === null ? sameName(o.name, name) : o.id === match.id));
  return claimants.length === 1 ? match.id : null;
}

// If an invitation has no id, a listed account of the same name may be that invitation, unless
// GET /user has the account under its own id.
function mayBeInvitation(account: Account, organizations: Organization[]): boolean {
  return (
    organizations.some((o) => o.id === null && !isJoined(o) && sameName(o.name, account.name)) &&
    !organizations.some(({ id }) => id === account.id)
  );
}

function sameName(a: string | null, b: string | null): boolean {
  return a !== null && b !== null && fold(a) === fold(b);
}

// Through upper case, so that "ß" meets "SS".
function fold(text: string): string {
  return visible(text).normalize("NFKC").toUpperCase().toLowerCase().normalize("NFKC").trim();
}

// By code unit and down to the last field, so that neither a locale nor Cloudflare sets the order.
function sorted<T extends Account>(accounts: T[]): T[] {
  const compare = (a: string, b: string): number => Number(a > b) - Number(a < b);
  return accounts.toSorted(
    (a, b) =>
      compare(a.name ?? "", b.name ?? "") ||
      compare(a.id ?? "", b.id ?? "") ||
      compare(JSON.stringify(a), JSON.stringify(b)),
  );
}
