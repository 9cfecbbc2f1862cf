import { isJoined } from "../provider/cloudflare/identity/accounts";
import { describeCredential, type Credential } from "../provider/cloudflare/settings/credential";
import type { Reading } from "../provider/cloudflare/identity/read";
import { isMasked, MASK_NOTE, plainText, safeText } from "../provider/cloudflare/text";
import {
  PERSONAL_FIELDS,
  type Account,
  type GetCloudflareUserResult,
} from "../provider/cloudflare/types";
import type { Expiry } from "./expiry";
import { columns, ID_LABEL, type Report } from "./report";

/** Who the credential belongs to, when it expires, a user's flags and the accounts. */
export function summarize(
  reading: Reading,
  expiry: Expiry,
  credential: Credential,
  showSecrets: boolean,
): Report {
  const { user, accounts } = printable(
    { user: reading.user, accounts: reading.choice.accounts },
    (text) => (showSecrets ? plainText : safeText)(text, credential.value),
  );
  const hidden: readonly string[] = showSecrets ? [] : PERSONAL_FIELDS;
  const shown = Object.fromEntries(Object.entries(user).filter(([key]) => !hidden.includes(key)));
  const facts = [
    [ID_LABEL[user.credentialOwner], user.id],
    ["Credential", describeCredential(credential)],
    ["Expires", expiry.on ?? "not reported"],
    ...(user.credentialOwner === "user" ? userRows(user, showSecrets) : []),
  ];
  const list = columns(accountRows(user, accounts));
  const note = user.accountIdError ?? (list.some(isMasked) && MASK_NOTE);
  return {
    exitStatus: 0,
    json: {
      ...shown,
      credentialSource: credential.source.name,
      tokenExpiresOn: expiry.on,
      accounts,
    },
    text: [
      ...columns(facts),
      ...(list.length > 0 ? ["", "Accounts (* is chosen)", ...list] : []),
      ...(note ? ["", showSecrets ? note.replace(`${MASK_NOTE}\n`, "") : note] : []),
    ].join("\n"),
  };
}

function userRows(user: GetCloudflareUserResult, showSecrets: boolean): string[][] {
  const word = (flag: boolean | null): string =>
    flag === null ? "not reported" : flag ? "yes" : "no";
  return [
    ["Suspended", word(user.suspended)],
    ["Two-factor", word(user.twoFactorAuthenticationEnabled)],
    ["Two-factor demanded", word(user.twoFactorAuthenticationLocked)],
    ["Pro zones", word(user.hasProZones)],
    ["Business zones", word(user.hasBusinessZones)],
    ["Enterprise zones", word(user.hasEnterpriseZones)],
    ...(showSecrets ? PERSONAL_FIELDS.map((field) => [field, user[field] ?? "not reported"]) : []),
  ];
}

// The organizations, then any account that is not among them.
function accountRows(user: GetCloudflareUserResult, accounts: Account[]): string[][] {
  const organizations = user.organizations ?? [];
  const known = new Set(organizations.map(({ id }) => id));
  const listedOnly = accounts.filter(({ id }) => !known.has(id));
  return [
    ...organizations,
    ...listedOnly.map((account) => ({ ...account, status: null, roles: null })),
  ].map((account) => [
    account.id !== null && account.id === user.accountId ? "*" : " ",
    account.id ?? "(no usable id)",
    account.name ?? "(no name)",
    isJoined(account) ? (account.roles?.join(", ") ?? "") : `(${account.status ?? ""})`,
  ]);
}

// Cleans every string that Cloudflare wrote, so that a field added later cannot be forgotten.
function printable<Shown>(shown: Shown, clean: (text: string) => string): Shown {
  const ours = ["accountId", "accountIdError", "credentialKind", "credentialOwner"];
  const json = JSON.stringify(shown, (key, value: unknown) =>
    typeof value === "string" && !ours.includes(key) ? clean(value) : value,
  );
  return JSON.parse(json) as Shown;
}
