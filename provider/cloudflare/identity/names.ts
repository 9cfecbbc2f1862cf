// When two names of accounts are the same.

import { visible } from "../text";
import type { Account } from "../types";

/** The text as it is compared: letter case, outer spaces and Unicode form do not count. */
export function fold(text: string): string {
  // Through upper case, so that "ß" meets "SS".
  return visible(text).normalize("NFKC").toUpperCase().toLowerCase().normalize("NFKC").trim();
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
