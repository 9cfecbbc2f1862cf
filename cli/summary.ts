import { isJoined } from "../provider/cloudflare/identity/accounts";
import { describeCredential, type Credential } from "../provider/cloudflare/settings/credential";
import type { Reading } from "../provider/cloudflare/identity/read";
import { plainText, safeText } from "../provider/cloudflare/text";
import { PERSONAL_FIELDS } from "../provider/cloudflare/types";
import { columns, type Report } from "./report";

/** Who the credential belongs to, the flags and the accounts. */
export function summarize(reading: Reading, credential: Credential, showSecrets: boolean): Report {
  const { user, accounts } = printable(reading, (text) =>
    (showSecrets ? plainText : safeText)(text, credential.secret),
  );
  const hidden: readonly string[] = showSecrets ? [] : PERSONAL_FIELDS;
  const shown = Object.fromEntries(Object.entries(user).filter(([key]) => !hidden.includes(key)));
  const word = (flag: boolean | null): string =>
    flag === null ? "not reported" : flag ? "yes" : "no";

  const facts = [
    ["User", user.id],
    ["Credential", describeCredential(credential)],
    ["Suspended", word(user.suspended)],
    ["Two-factor", word(user.twoFactorAuthenticationEnabled)],
    ["Two-factor demanded", word(user.twoFactorAuthenticationLocked)],
    ["Pro zones", word(user.hasProZones)],
    ["Business zones", word(user.hasBusinessZones)],
    ["Enterprise zones", word(user.hasEnterpriseZones)],
    ...(showSecrets ? PERSONAL_FIELDS.map((field) => [field, user[field] ?? "not reported"]) : []),
  ];
  const rows = accountRows({ user, accounts });
  return {
    exitStatus: 0,
    json: { ...shown, credentialSource: credential.source, accounts },
    text: [
      ...columns(facts),
      ...(rows.length > 0 ? ["", "Accounts (* is chosen)", ...columns(rows)] : []),
      ...(user.accountIdError === null ? [] : ["", user.accountIdError]),
    ].join("\n"),
  };
}

// The organizations, then any account that only GET /accounts knew of.
function accountRows({ user, accounts }: Reading): string[][] {
  const known = new Set(user.organizations.map(({ id }) => id));
  const listedOnly = accounts.filter(({ id }) => !known.has(id));
  return [
    ...user.organizations,
    ...listedOnly.map((account) => ({ ...account, status: null, roles: [] })),
  ].map((account) => [
    account.id !== null && account.id === user.accountId ? "*" : " ",
    account.id ?? "(no usable id)",
    account.name ?? "(no name)",
    isJoined(account) ? account.roles.join(", ") : `(${account.status ?? ""})`,
  ]);
}

// Cleans every string that Cloudflare wrote, so that a field added later cannot be forgotten.
function printable(reading: Reading, clean: (text: string) => string): Reading {
  const ours = ["accountId", "accountIdError", "credentialKind"];
  const json = JSON.stringify(reading, (key, value: unknown) =>
    typeof value === "string" && !ours.includes(key) ? clean(value) : value,
  );
  return JSON.parse(json) as Reading;
}
