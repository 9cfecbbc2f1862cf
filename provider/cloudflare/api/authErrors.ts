import type { CloudflareApiError } from "../errors";
import { placeFor, referenceFix, secondAccountFix } from "../settings/advice";
import { hasTokenPrefix } from "../settings/credential";
import type { Settings } from "../settings/resolve";
import { describeSource } from "../settings/sources";
import { isId, lines } from "../text";
import type { CredentialOwner } from "../types";

/** A question about one of Cloudflare's errors. */
export type ErrorTest = (error: CloudflareApiError) => boolean;

const coded =
  (codes: number[], words = /^/): ErrorTest =>
  ({ code, message }) =>
    code !== null && codes.includes(code) && words.test(message);

/** Whether the error means that Cloudflare has denied the credential. */
export const isAuthError = coded([
  1000, 6003, 6102, 6103, 6111, 9103, 9106, 9107, 9109, 10000, 10001, 10502,
]);

// Code 9109 has five meanings and code 10000 has two, told apart only by their messages.

/** Whether the error means that too many failed attempts have locked the credential out. */
export const isLockOut: ErrorTest = (error) =>
  error.code === 10502 || coded([9109], /auth(entication)? failures/i)(error);
const lacksPermission: ErrorTest = (error) =>
  coded([9109], /unauthorized to access/i)(error) || coded([10000], /forbidden/i)(error);
const isFiltered = coded([9109], /from location/i);

/** Whether the error means that the token is live, but has no user. */
export const meansNoUser = coded([9109], /user-level/i);

/** Whether Cloudflare denies the credential as such, and not only what it asked for. */
export function meansBadCredential(error: CloudflareApiError): boolean {
  return (
    isAuthError(error) && !meansNoUser(error) && !lacksPermission(error) && error.code !== 10000
  );
}

/** Where the dashboard lists the tokens of each kind of owner. */
export const TOKEN_PAGE: Record<CredentialOwner, string> = {
  user: "My Profile > API Tokens",
  account: "Manage Account > Account API Tokens",
};

// While a variable or a .env file has a token or a key, wrangler prints that back. Without --json,
// it adds a banner.
const WRANGLER_TOKEN =
  "env -u CLOUDFLARE_API_TOKEN -u CF_API_TOKEN -u CLOUDFLARE_API_KEY -u CF_API_KEY npx wrangler auth token --json --env-file /dev/null | node -p 'JSON.parse(fs.readFileSync(0)).token'";

/** What to do about a credential that Cloudflare has denied. */
export function authFix(
  errors: CloudflareApiError[],
  owner: CredentialOwner,
  settings: Settings,
): string {
  const { credential, account, context } = settings;
  const said = (test: ErrorTest): boolean => errors.some(test);
  const page = TOKEN_PAGE[owner];
  const isKey = credential.kind === "global-api-key";

  if (said(isLockOut)) {
    return "Too many failed attempts have locked this credential out. Wait some minutes, and stop whatever keeps sending a wrong one.";
  }
  const unexpanded = referenceFix(credential) ?? referenceFix(credential.email);
  if (unexpanded) return unexpanded;
  if (said(coded([6103])) || (isKey && hasTokenPrefix(credential))) {
    return `The value is not a well-formed Global API key. Copy it again whole; an API token goes in ${placeFor("apiToken", context)}.`;
  }
  // The dashboard lists no such token, so none of the advice below would help.
  if (credential.value.startsWith("cfoat_")) {
    if (said(lacksPermission)) {
      return "This OAuth token lacks a scope, and so would a fresh one. Log in again with the scope user:read. An OAuth client of your own needs User Details Read.";
    }
    const { source } = credential;
    const renew =
      source.kind === "variable"
        ? `run: export ${source.name}=$(${WRANGLER_TOKEN})`
        : `set ${describeSource(source)} to the output of: ${WRANGLER_TOKEN}`;
    return `This OAuth token may have expired. One from wrangler login lasts an hour or two. For a fresh one, ${renew}\nUnder pnpm, type pnpm dlx in place of npx.`;
  }
  if (said(isFiltered)) {
    return `The token's IP filter shuts this machine out. Allow the address under ${page}.`;
  }
  if (said(coded([6111]))) {
    return `The value is not a well-formed token. Copy it again whole; a Global API key goes in ${placeFor("apiKey", context)}, with its e-mail address.`;
  }
  if (said(coded([6102]))) {
    return "The e-mail address is malformed. Give the one that the key's owner logs in with.";
  }
  if (isKey) {
    return said(lacksPermission)
      ? "The key's owner lacks a permission. Ask an administrator of the account for it."
      : `Check that the key is current and that the e-mail address is its owner's, under ${page}.`;
  }
  const fault = said(lacksPermission)
    ? "lacks a permission"
    : "may be mistyped, revoked or expired";
  if (owner === "account") {
    if (!account || !isId(account.value)) return `The token ${fault}. Check it under ${page}.`;
    return lines(
      `The token ${fault}, or belongs to another account than ${account.value} from ${describeSource(account.source)}. Check both under ${page}, and then replace the token or correct the setting.`,
      secondAccountFix(account, credential),
    );
  }
  return said(lacksPermission)
    ? `The token ${fault}. Add User Details Read to it under ${page}.`
    : `The token ${fault}. Check under ${page} that it is active and has User Details Read.`;
}
