import { isJoined } from "../cloudflare/identity/accounts";
import type {
  CredentialKind,
  CredentialOwner,
  GetCloudflareUserResult as User,
} from "../cloudflare/types";

// These are the inputs of the identity record, and so part of the stored format.

/** What a policy knows of whoever deploys. A fact that was not reported is null. None is personal. */
export interface IdentityFacts {
  /** The id of the user, or of an account's token. */
  userId: string | null;
  /** The chosen account's id. It is null where none could be chosen. */
  accountId: string | null;
  /** Whether the credential is an API token or a Global API key. */
  credentialKind: CredentialKind | null;
  /** Whether it is a user's or an account's. For an account's, each fact below is null. */
  credentialOwner: CredentialOwner | null;
  /** Whether Cloudflare has suspended the user. */
  suspended: boolean | null;
  /** Whether the user's login has two-factor authentication. */
  twoFactorAuthenticationEnabled: boolean | null;
  /** The user's roles in the chosen account, such as `Administrator`. */
  roles: string[] | null;
  /** The user's permissions there, such as `#dns_records:edit`. The token may allow less. */
  permissions: string[] | null;
}

const FACTS: { [Name in keyof IdentityFacts]: (user: User) => IdentityFacts[Name] } = {
  userId: (user) => user.id,
  accountId: (user) => user.accountId,
  credentialKind: (user) => user.credentialKind,
  credentialOwner: (user) => user.credentialOwner,
  suspended: (user) => user.suspended,
  twoFactorAuthenticationEnabled: (user) => user.twoFactorAuthenticationEnabled,
  roles: (user) => grants(user, "roles"),
  permissions: (user) => grants(user, "permissions"),
};

/** The name of every fact. */
export const FACT_NAMES = Object.keys(FACTS) as (keyof IdentityFacts)[];

/** The facts of what a read found, for the record and for `check` alike. */
export function factsOf(user: User): IdentityFacts {
  const facts = FACT_NAMES.map((name) => [name, FACTS[name](user)]);
  return Object.fromEntries(facts) as IdentityFacts;
}

// Those in the chosen account. Every member has some, so none means that Cloudflare did not say.
function grants(user: User, kind: "roles" | "permissions"): string[] | null {
  const found = (user.organizations ?? [])
    .filter((entry) => entry.id !== null && entry.id === user.accountId && isJoined(entry))
    .flatMap((entry) => entry[kind] ?? []);
  return found.length > 0 ? found : null;
}
