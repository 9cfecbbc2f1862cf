// When two names of accounts are the same.

import { cleanPasted } from "../settings/sources";
import { plainText, visible } from "../text";
import type { Account } from "../types";

// Cloudflare allows a name 100 characters. Normalizing can make a text 18 times as long.
const LONGEST_FOLDED = 400;

/** The text as it is compared: letter case, outer spaces and Unicode form do not count. */
export function fold(text: string): string {
  if (text.length > LONGEST_FOLDED) return text;
  // Through upper case, so that "ß" meets "SS".
  const folded = visible(text).normalize("NFKC").toUpperCase().toLowerCase().normalize("NFKC");
  return folded.length > LONGEST_FOLDED ? text : folded.trim();
}

/** A test for the accounts whose id or name is the setting, once both are folded. */
export function hasIdOrFoldedName(named: string): (account: Account) => boolean {
  const wanted = fold(named);
  return ({ id, name }) => id === wanted || (name !== null && fold(name) === wanted);
}

/** A test for the accounts whose name turns into the setting when it is printed and pasted back. */
export function isPrintedAs(named: string): (account: Account) => boolean {
  const wanted = fold(named);
  return ({ name }) => name !== null && fold(cleanPasted("account", plainText(name))) === wanted;
}

/** A look-up of those accounts that have a name. It saves comparing each with each in long lists. */
export function indexByName(accounts: Account[]): (name: string | null) => Account[] {
  const index = new Map<string, Account[]>();
  for (const account of accounts) {
    if (account.name === null) continue;
    const key = fold(account.name);
    const namesakes = index.get(key) ?? [];
    namesakes.push(account);
    index.set(key, namesakes);
  }
  return (name) => (name === null ? [] : (index.get(fold(name)) ?? []));
}
