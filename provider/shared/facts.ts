import { isJoined } from "../cloudflare/identity/accounts";
import type { GetCloudflareUserResult as User, Organization } from "../cloudflare/types";

const FACTS = {
  userId: (user: User) => user.id,
  accountId: (user: User) => user.accountId,
  credentialKind: (user: User) => user.credentialKind,
  credentialOwner: (user: User) => user.credentialOwner,
  suspended: (user: User) => user.suspended,
  twoFactorAuthenticationEnabled: (user: User) => user.twoFactorAuthenticationEnabled,
  roles: (user: User) => grants(user, "roles"),
  permissions: (user: User) => grants(user, "permissions"),
};

/**
 * What the policies know of an identity: the inputs of the identity record, and so part of the
 * stored format. Nothing here is personal. A null is a fact that was not reported.
 */
export type IdentityFacts = { [K in keyof typeof FACTS]: ReturnType<(typeof FACTS)[K]> | null };

/** The name of every fact. */
export const FACT_NAMES = Object.keys(FACTS) as (keyof IdentityFacts)[];

/** The facts of what a read found, for the record and for `check` alike. */
export function factsOf(user: User): IdentityFacts {
  return Object.fromEntries(FACT_NAMES.map((name) => [name, FACTS[name](user)])) as IdentityFacts;
}

// Those in the chosen account. Every member has some, so none means that Cloudflare did not say.
function grants(user: User, kind: "roles" | "permissions"): string[] | null {
  const found = (user.organizations ?? [])
    .filter((entry) => entry.id !== null && entry.id === user.accountId && isJoined(entry))
    // A user's own mocks may leave the list out.
    .flatMap((entry: Partial<Organization>) => entry[kind] ?? []);
  return found.length > 0 ? found : null;
}
