// The choice of account as release 0.6.0 made it, for later releases to be compared with. It is
// slow for long lists, and is not to be brought up to date.

import { isMasked, visible } from "../../provider/cloudflare/text";

const fold = (text) =>
  visible(text).normalize("NFKC").toUpperCase().toLowerCase().normalize("NFKC").trim();
const sameName = (a, b) => a !== null && b !== null && fold(a) === fold(b);
const isJoined = ({ status }) => status === null || status === "member";
const compare = (a, b) => Number(a > b) - Number(a < b);
const sorted = (accounts) =>
  accounts.toSorted(
    (a, b) =>
      compare(a.name ?? "", b.name ?? "") ||
      compare(a.id ?? "", b.id ?? "") ||
      compare(JSON.stringify(a), JSON.stringify(b)),
  );

function findNamed(accounts, named) {
  if (isMasked(fold(named))) return [];
  const byId = accounts.filter(({ id }) => id === fold(named));
  return byId.length > 0 ? byId : accounts.filter(({ name }) => sameName(name, named));
}

function chooseAmong(offered, organizations, named) {
  const notJoined = new Set(organizations.filter((o) => !isJoined(o)).map(({ id }) => id));
  const distinct = new Map(sorted(offered).map(({ id, name }, n) => [id ?? n, { id, name }]));
  const accounts = [...distinct.values()].filter(({ id }) => id === null || !notJoined.has(id));
  const matches = named === undefined ? accounts : findNamed(accounts, named);
  const accountId = matches.length === 1 ? matches[0].id : null;
  return { accountId, accounts, matches, organizations: sorted(organizations) };
}

function inferId({ name }, all, listed) {
  const [match, ...others] = listed.filter((account) => sameName(account.name, name));
  if (!match || others.some(({ id }) => id !== match.id)) return null;
  const claimants = all.filter((o) => (o.id === null ? sameName(o.name, name) : o.id === match.id));
  return claimants.length === 1 ? match.id : null;
}

const mayBeInvitation = (account, organizations) =>
  organizations.some((o) => o.id === null && !isJoined(o) && sameName(o.name, account.name)) &&
  !organizations.some(({ id }) => id === account.id);

/** What release 0.6.0 chose, and whether it asked for the account list. */
export function releasedChoice(organizations, listed, named) {
  const candidates = organizations.filter(isJoined);
  const direct = chooseAmong(candidates, organizations, named);
  const asksForList = direct.accountId === null || candidates.some(({ id }) => id === null);
  if (!asksForList || listed.length === 0) return { ...direct, asksForList };
  const filled = organizations.map((o) => ({
    ...o,
    id: o.id ?? inferId(o, organizations, listed),
  }));
  const trusted = listed.map((each) =>
    mayBeInvitation(each, filled) ? { ...each, id: null } : each,
  );
  return { ...chooseAmong(trusted, filled, named), asksForList };
}
