import type { CloudflareApiError } from "../errors";
import type { CredentialKind } from "../types";

const LOCKED_OUT =
  "Too many failed attempts have locked this credential out. Wait some minutes, and stop whatever keeps sending a wrong one.";

// The first match gives the fix. Code 9109 has five meanings, told apart only by its message.
const REFUSALS: { codes: number[]; message?: RegExp; fix?: string }[] = [
  { codes: [10502], fix: LOCKED_OUT },
  { codes: [9109], message: /auth(entication)? failures/i, fix: LOCKED_OUT },
  {
    codes: [9109],
    message: /user-level/i,
    fix: "The token belongs to an account, and only a user's token has a user. Create one under My Profile > API Tokens with User Details Read.",
  },
  {
    codes: [9109],
    message: /unauthorized to access/i,
    fix: "The token lacks a permission. Add User Details Read to it under My Profile > API Tokens.",
  },
  {
    codes: [9109],
    message: /from location/i,
    fix: "The token's IP filter shuts this machine out. Allow the address under My Profile > API Tokens.",
  },
  {
    codes: [6111],
    fix: "The value is not a well-formed token. Copy it again whole; a Global API key goes in apiKey, with its email.",
  },
  {
    codes: [6103],
    fix: "The value is not a well-formed Global API key. Copy it again whole; an API token goes in apiToken.",
  },
  {
    codes: [6102],
    fix: "The e-mail address is malformed. Give the one that the key's owner logs in with.",
  },
  { codes: [1000, 6003, 9103, 9106, 9107, 9109, 10000, 10001] },
];

const GENERAL_FIX: Record<CredentialKind, string> = {
  "api-token":
    "The token may be mistyped, revoked or expired. Check under My Profile > API Tokens that it is active and has User Details Read.",
  "global-api-key":
    "Check that the key is current and that the e-mail address is its owner's, under My Profile > API Tokens.",
};

/** What to do where the errors mean that the credential was refused; otherwise undefined. */
export function refusalFix(errors: CloudflareApiError[], kind: CredentialKind): string | undefined {
  const refusal = REFUSALS.find(({ codes, message }) =>
    errors.some(
      (error) =>
        error.code !== null && codes.includes(error.code) && (message?.test(error.message) ?? true),
    ),
  );
  return refusal && (refusal.fix ?? GENERAL_FIX[kind]);
}
