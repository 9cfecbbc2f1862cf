import { z } from "zod";
import type { CloudflareApiError, CloudflareUserError, CloudflareUserErrorKind } from "../errors";
import { orRaise } from "../settings/advice";
import { describeCredential } from "../settings/credential";
import type { Settings } from "../settings/resolve";
import type { CredentialOwner } from "../types";
import { CHECK_ROUTE, readError } from "./requestErrors";
import type { Reply } from "./http";
import { isAuthError, authFix } from "./authErrors";
import { complaintIn } from "./complaint";
import { envelope } from "./schemas";

const RATE_LIMIT_CODES: (number | null)[] = [971, 10429];
const MAX_FAULTS_QUOTED = 5;

/** What to ask for, and how to read the answer. */
export interface Endpoint<T> {
  path: string;
  schema: z.ZodType<T>;
  /** Whose the credential is taken to be. */
  owner: CredentialOwner;
}

/** The reply's body in the schema's shape, or the error that the reply amounts to. */
export function interpret<T>(
  reply: Reply,
  { path, schema, owner }: Endpoint<T>,
  settings: Settings,
): T | CloudflareUserError {
  const { credential } = settings;
  const body = envelope.safeParse(reply.json).data;
  const { errors, evidence } = complaintIn(reply, credential.value);
  const { status } = reply;
  const failure = (
    kind: CloudflareUserErrorKind,
    what: string,
    fix: string,
  ): CloudflareUserError => {
    const cause = `${what} (${evidence})`;
    return readError(settings, kind, cause, fix, { status, errors });
  };
  const request = `GET ${path} with the ${describeCredential(credential)}`;
  const isRateLimit = status === 429 || errors.some(({ code }) => RATE_LIMIT_CODES.includes(code));
  // The codes with which Cloudflare turns an account's token away are not all known.
  const mayBeAuthError = [400, 401, 403, 404].includes(status) && errors.length > 0 && !isRateLimit;

  if (errors.some(isAuthError) || (owner === "account" && mayBeAuthError)) {
    const what = `Cloudflare refused the ${describeCredential(credential)}`;
    return failure("auth", what, authFix(errors, owner, settings));
  }
  if (isRateLimit) {
    const seconds = retryAfterSeconds(reply);
    const fix = `Try again in ${seconds ? `${seconds} s` : "a few minutes"}. All else that runs as the credential's owner counts towards the limit.`;
    return failure("rate-limit", `${request} hit Cloudflare's rate limit`, fix);
  }
  if (status === 408 || status >= 500) {
    const fix = `Try again later${orRaise("maxRetries", settings.context)}. See https://www.cloudflarestatus.com for outages.`;
    return failure("unavailable", `${request} failed at the server`, fix);
  }
  if (!body?.success || status >= 300) {
    const [what, fix] = explainUnusable(reply, errors);
    return failure("response", `${request} ${what}`, fix);
  }

  const parsed = schema.safeParse(reply.json);
  if (parsed.success) return parsed.data;
  // zod's messages name types, never values.
  const faults = parsed.error.issues
    .slice(0, MAX_FAULTS_QUOTED)
    .map((issue) => `${z.core.toDotPath(issue.path)}: ${issue.message}`);
  return failure(
    "response",
    `${request} got an answer of the wrong shape: ${faults.join("; ")}`,
    `${CHECK_ROUTE} If they do, update pulumi-cloudflare-user.`,
  );
}

/** The wait that `Retry-After` asks for, given as seconds or as a date. */
export function retryAfterSeconds(reply: Reply): number | undefined {
  const value = reply.header("retry-after")?.trim() ?? "";
  const seconds = /^\d+(\.\d+)?$/.test(value)
    ? Number(value)
    : Math.ceil((Date.parse(value) - Date.now()) / 1000);
  return seconds > 0 ? seconds : undefined;
}

function explainUnusable(reply: Reply, errors: CloudflareApiError[]): [what: string, fix: string] {
  if (reply.status >= 300 && reply.status < 400) {
    return ["was redirected", `A credential is never sent on. ${CHECK_ROUTE}`];
  }
  if (errors.length > 0) return ["failed", `Act on Cloudflare's message. ${CHECK_ROUTE}`];
  const isBlockPage = reply.status === 403 && reply.json === undefined;
  if (isBlockPage || reply.header("cf-mitigated") !== undefined) {
    const fix =
      "The credential was not checked. Try from another network, or ask whoever runs the firewall.";
    return ["was stopped by a firewall", fix];
  }
  return ["got an answer that is not the API's", CHECK_ROUTE];
}
