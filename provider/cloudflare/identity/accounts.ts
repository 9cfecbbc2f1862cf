import { isId, isMasked, lines, MASK_NOTE, safeText, shortList } from "../text";
import type { Account, AccountList, Organization } from "../types";
import { fold, indexByName, hasIdOrFoldedName, isPrintedAs } from "./names";

/** The outcome of looking for the account to deploy to. */
export interface Choice extends Pick<AccountList, "shortfall"> {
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
  listAccounts: () => Promise<AccountList>,
): Promise<Choice> {
  const candidates = organizations.filter(isJoined);
  const direct = chooseAmong(candidates, organizations, named);
  const isSettled = direct.accountId !== null && candidates.every(({ id }) => id !== null);
  // A name that only prints like the setting must give way to an exact one in the list.
  if (isSettled && (named === undefined || direct.matches.every(hasIdOrFoldedName(named))))
    return direct;

  const { accounts: listed, shortfall } = await listAccounts();
  if (listed.length === 0) return { ...direct, shortfall };
  const filled = withInferredIds(organizations, listed);
  const fromList = chooseAmong(withoutDoubtfulIds(listed, filled), filled, named);
  // A membership that the list lacks is still the named account. The token may not reach it.
  if (direct.accountId !== null && fromList.matches.length === 0)
    return { ...direct, organizations: fromList.organizations };
  // The only account in a part of the list need not be the only one.
  const accountId = shortfall && named === undefined ? null : fromList.accountId;
  return { ...fromList, accountId, shortfall };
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

/** Whether the id is surely none of these accounts'. One without an id may be any. */
export function isNotAmong(accounts: Account[], wanted: string): boolean {
  return accounts.every(({ id }) => id !== null && id !== wanted);
}

/** The first accounts as lines for a message, with a note if a name is masked. */
export function accountLines(accounts: Account[], credential: string): string {
  const list = shortList(
    accounts.map(
      ({ id, name }) => `${id ?? "(no usable id)"}  ${safeText(name ?? "(no name)", credential)}`,
    ),
  );
  return lines(list, isMasked(list) && MASK_NOTE);
}

/** Whether an account without a usable id could be the named one. */
export function namedMayLackId({ accounts, organizations }: Choice, named: string): boolean {
  const withoutId = [...accounts, ...organizations.filter(isJoined)].filter(
    ({ id }) => id === null,
  );
  const couldBeAny = withoutId.some(({ name }) => isId(named) || name === null);
  return (
    couldBeAny || withoutId.some(hasIdOrFoldedName(named)) || withoutId.some(isPrintedAs(named))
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
  const matches = named === undefined ? accounts : findNamed(accounts, organizations, named);
  const accountId = matches.length === 1 ? (matches[0]?.id ?? null) : null;
  return { accountId, accounts, matches, organizations: sorted(organizations) };
}

// An id wins over a name, so that no account can pose as another by taking its id for a name.
function findNamed(accounts: Account[], organizations: Organization[], named: string): Account[] {
  const wanted = fold(named);
  // Nor may one take the masked name that a message showed for another.
  if (isMasked(wanted)) return [];
  const byId = accounts.filter(({ id }) => id === wanted);
  if (byId.length > 0) return byId;
  // An exact name wins even where it cannot be chosen, as an invitation cannot.
  const isKnown = [...accounts, ...organizations].some(hasIdOrFoldedName(named));
  return accounts.filter(isKnown ? hasIdOrFoldedName(named) : isPrintedAs(named));
}

// A name gives an id only where it is unique on both sides and the id is nobody else's.
function withInferredIds(organizations: Organization[], listed: Account[]): Organization[] {
  const listedAs = indexByName(listed);
  const withoutIdAs = indexByName(organizations.filter(({ id }) => id === null));
  const taken = new Set(organizations.map(({ id }) => id));
  function inferId(name: string | null): string | null {
    if (withoutIdAs(name).length !== 1) return null;
    const [id = null, ...others] = new Set(listedAs(name).map((account) => account.id));
    return others.length > 0 || taken.has(id) ? null : id;
  }
  return organizations.map((each) => ({ ...each, id: each.id ?? inferId(each.name) }));
}

// If an invitation has no id, a listed account of the same name may be that invitation, unless
// GET /user has the account under its own id.
function withoutDoubtfulIds(listed: Account[], organizations: Organization[]): Account[] {
  const invitedAs = indexByName(organizations.filter((o) => o.id === null && !isJoined(o)));
  const known = new Set(organizations.map(({ id }) => id));
  return listed.map(({ id, name }) => {
    const mayBeInvitation = invitedAs(name).length > 0 && !known.has(id);
    return { id: mayBeInvitation ? null : id, name };
  });
}

// By code unit and down to the last field, so that neither a locale nor Cloudflare sets the order.
function sorted<T extends Account>(accounts: T[]): T[] {
  const compare = (a: string, b: string): number => Number(a > b) - Number(a < b);
  // Made once, since one long entry can be compared with every other.
  const texts = new Map<T, string>();
  const whole = (account: T): string => {
    if (!texts.has(account)) texts.set(account, JSON.stringify(account));
    return texts.get(account) ?? "";
  };
  return accounts.toSorted(
    (a, b) =>
      compare(a.name ?? "", b.name ?? "") ||
      compare(a.id ?? "", b.id ?? "") ||
      compare(whole(a), whole(b)),
  );
}
