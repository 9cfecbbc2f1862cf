import { isJoined } from "./cloudflare/identity/accounts";
import type { CredentialKind, Organization } from "./cloudflare/types";

/**
 * What the policies know of an identity: the properties of the identity record, and so part of the
 * stored format. Nothing here is personal. A null is a fact that was not reported.
 */
export interface IdentityFacts {
  userId: string | null;
  accountId: string | null;
  credentialKind: CredentialKind | null;
  suspended: boolean | null;
  twoFactorAuthenticationEnabled: boolean | null;
  /** The user's roles in the chosen account. */
  roles: string[] | null;
  /** The user's permissions in the chosen account. */
  permissions: string[] | null;
}

/**
 * The user's roles or permissions in one account. Null where there are none: every member has
 * some, so an empty list means that Cloudflare did not say.
 */
export function grantsIn(
  organizations: Organization[],
  accountId: string | null,
  kind: "roles" | "permissions",
): string[] | null {
  const grants = organizations
    .filter((entry) => entry.id !== null && entry.id === accountId && isJoined(entry))
    // A user's own mocks may leave the list out.
    .flatMap((entry: Partial<Organization>) => entry[kind] ?? []);
  return grants.length > 0 ? grants : null;
}
