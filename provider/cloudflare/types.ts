/**
 * Which credential to use and how to reach Cloudflare. An argument takes precedence over stack
 * config, and stack config over the environment.
 */
export interface GetCloudflareUserArgs {
  /**
   * An account's token, or a user's with User Details Read. Else `cloudflare:apiToken`,
   * `CLOUDFLARE_API_TOKEN`.
   */
  apiToken?: string;
  /** A Global API key, which needs `email`. Else `cloudflare:apiKey`, `CLOUDFLARE_API_KEY`. */
  apiKey?: string;
  /** The address that goes with `apiKey`. Else `cloudflare:email`, `CLOUDFLARE_EMAIL`. */
  email?: string;
  /**
   * The account's id or name. Else `cloudflare-user:account`, `CLOUDFLARE_ACCOUNT_ID`,
   * `cloudflare:accountId`, `CLOUDFLARE_DEFAULT_ACCOUNT_ID`, or the only account that the
   * credential reaches.
   */
  account?: string;
  /** The API's address. Else `cloudflare:baseUrl`, `CLOUDFLARE_BASE_URL`, or Cloudflare's own. */
  baseUrl?: string;
  /** The time limit of one attempt, body included. Default 30. */
  timeoutSeconds?: number;
  /** How often a rate-limited or unanswered request is sent again. Default 3. */
  maxRetries?: number;
}

/** The two ways to sign in to Cloudflare's API. */
export type CredentialKind = "api-token" | "global-api-key";

/** Whom a credential belongs to. Only a token can be an account's. */
export type CredentialOwner = "user" | "account";

/** An account that the user belongs to or is invited to. */
export interface Organization {
  /** The account's id, or null where Cloudflare gave no usable one. */
  id: string | null;
  /** The account's name. A default name holds its owner's e-mail address. */
  name: string | null;
  /** `member` or `invited`, or whatever other word Cloudflare sent. */
  status: string | null;
  /** The user's roles in the account, sorted, or null where Cloudflare gave none. */
  roles: string[] | null;
  /** The user's permissions in the account, such as `#zone:read`, likewise. Not the token's. */
  permissions: string[] | null;
}

/** An account to choose from. One without an id counts, but cannot be chosen. */
export type Account = Pick<Organization, "id" | "name">;

/** What `GET /accounts` gives. */
export interface AccountList {
  accounts: Account[];
  /** Where Cloudflare has listed less than it says there is, such as "50 of the 120 accounts". */
  shortfall?: string;
}

/**
 * The fields of `GET /user` beside its id. Each is null where Cloudflare did not say, as for an
 * account's token. The outputs of a `CloudflareUser` follow this table.
 */
class ProfileFields {
  /** The user's accounts and invitations, sorted by name, then id. */
  organizations: Organization[] | null = null;
  /** Whether Cloudflare has suspended the user. */
  suspended: boolean | null = null;
  /** Whether the user's login has two-factor authentication. */
  twoFactorAuthenticationEnabled: boolean | null = null;
  /** Whether an account demands two-factor authentication. */
  twoFactorAuthenticationLocked: boolean | null = null;
  /** Whether the user has a zone on the Pro plan. */
  hasProZones: boolean | null = null;
  /** Whether the user has a zone on the Business plan. */
  hasBusinessZones: boolean | null = null;
  /** Whether the user has a zone on the Enterprise plan. */
  hasEnterpriseZones: boolean | null = null;
  /** The betas that the user takes part in, sorted. */
  betas: string[] | null = null;
  /** The user's e-mail address. Personal. */
  email: string | null = null;
  /** The user's first name. Personal. */
  firstName: string | null = null;
  /** The user's last name. Personal. */
  lastName: string | null = null;
  /** The user's country. Personal. */
  country: string | null = null;
  /** The user's telephone number. Personal. */
  telephone: string | null = null;
  /** The user's postal code. Personal. */
  zipcode: string | null = null;
}

/** What `GET /user` says, as a plain object and no instance of that class. */
export interface Profile extends Required<ProfileFields> {
  /** The user's id, or for an account's token the token's. It is not an account id. */
  id: string;
}

/** Who is behind a credential, and the account to deploy to. */
export interface GetCloudflareUserResult extends Profile {
  /** The chosen account's id, or null where none could be chosen without guessing. */
  accountId: string | null;
  /** Why `accountId` is null, and what settles it. Null where an account was chosen. */
  accountIdError: string | null;
  /** The kind of credential that was sent. */
  credentialKind: CredentialKind;
  /** Whether the credential is a user's or an account's. */
  credentialOwner: CredentialOwner;
}

/** A profile of which nothing is known. */
export function blankProfile(): Omit<Profile, "id"> {
  return new ProfileFields();
}

/** The fields that are secrets in Pulumi and hidden by the command. */
export const PERSONAL_FIELDS = [
  "email",
  "firstName",
  "lastName",
  "country",
  "telephone",
  "zipcode",
] as const satisfies readonly (keyof Profile)[];

/** The personal fields that a user need not fill in. Cloudflare's schema requires `email`. */
export type OptionalField = Exclude<(typeof PERSONAL_FIELDS)[number], "email">;
