import type { Client } from "../provider/cloudflare/api/client";
import { CloudflareUserError } from "../provider/cloudflare/errors";
import type { Reading } from "../provider/cloudflare/identity/read";

const NEVER = "never";
const DAY_MS = 24 * 60 * 60 * 1000;

/** When the credential expires. */
export interface Expiry {
  /** An RFC 3339 date, `never`, or null where it could not be found out. */
  on: string | null;
  /** Why it could not. */
  whyUnknown?: string;
  /** Whether it is within the days of `--expires-within`, and the line that says so. */
  isNear?: boolean;
  line?: string;
}

/** Finds out when the credential expires. Only a user's token costs a request. */
export async function findExpiry(
  { user, token }: Reading,
  client: Client,
  isOptional: boolean,
): Promise<Expiry> {
  if (user.credentialKind === "global-api-key") return { on: NEVER };
  const unknown = (reason: string): Expiry => ({
    on: null,
    whyUnknown: `Could not find out when the token expires. ${reason}`,
  });
  try {
    const { status, expires_on: end } = token ?? (await client.userToken(isOptional));
    if (end !== null || status === "active") return { on: end ?? NEVER };
    return unknown("Cloudflare gave no date, and does not call it active.\nReplace it.");
  } catch (error) {
    if (error instanceof CloudflareUserError) return unknown(error.message);
    throw error;
  }
}

/** Whether the credential expires within so many days. */
export function checkExpiry(expiry: Expiry, days: number): Expiry {
  const { on } = expiry;
  if (on === null) return expiry;
  if (on === NEVER) return { on, line: "pass  The credential never expires." };
  const isNear = Date.parse(on) <= Date.now() + days * DAY_MS;
  const span = `within ${days} day${days === 1 ? "" : "s"}`;
  const line = isNear
    ? `FAIL  The token expires on ${on}, ${span}. Extend or replace it.`
    : `pass  The token expires on ${on}, not ${span}.`;
  return { on, isNear, line };
}
