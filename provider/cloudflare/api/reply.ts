import { z } from "zod";
import { describeCredential, type Credential } from "../settings/credential";
import {
  CloudflareUserError,
  type CloudflareApiError,
  type CloudflareUserErrorKind,
} from "../errors";
import { CHECK_ROUTE, type Reply } from "./http";
import { refusalFix } from "./refusals";
import { envelope, errorEntry } from "./schemas";
import { safeText } from "../text";

const RATE_LIMIT_CODES: (number | null)[] = [971, 10429];
const MAX_ERRORS_READ = 100;
const MAX_ERRORS_QUOTED = 5;

interface Verdict {
  kind: CloudflareUserErrorKind;
  what: string;
  fix: string;
}

/** The reply's body in the schema's shape, or the error that the reply amounts to. */
export function interpret<T>(
  reply: Reply,
  schema: z.ZodType<T>,
  path: string,
  credential: Credential,
): T | CloudflareUserError {
  const body = envelope.safeParse(reply.json).data;
  const errors = body?.success === false ? readErrors(body.errors, credential.secret) : [];
  const subject = `GET ${path} with the ${describeCredential(credential)}`;
  const failure = ({ kind, what, fix }: Verdict): CloudflareUserError =>
    new CloudflareUserError(kind, `${what} (${evidence(reply, errors, credential)}).\n${fix}`, {
      status: reply.status,
      errors,
    });

  const fix = refusalFix(errors, credential.kind);
  if (fix) {
    const what = `Cloudflare refused the ${describeCredential(credential)}`;
    return failure({ kind: "auth", what, fix });
  }
  if (!body?.success || reply.status >= 300) return failure(judge(reply, errors, subject));

  const parsed = schema.safeParse(reply.json);
  if (parsed.success) return parsed.data;
  // zod's messages name types, never values.
  const faults = parsed.error.issues
    .slice(0, MAX_ERRORS_QUOTED)
    .map((issue) => `${z.core.toDotPath(issue.path)}: ${issue.message}`);
  return failure({
    kind: "response",
    what: `${subject} got an answer of the wrong shape: ${faults.join("; ")}`,
    fix: `${CHECK_ROUTE} If they do, update pulumi-cloudflare-user.`,
  });
}

/** The wait that `Retry-After` asks for, given as seconds or as a date. */
export function retryAfterSeconds(reply: Reply): number | undefined {
  const value = reply.header("retry-after")?.trim() ?? "";
  const seconds = /^\d+(\.\d+)?$/.test(value)
    ? Number(value)
    : Math.ceil((Date.parse(value) - Date.now()) / 1000);
  return seconds > 0 ? seconds : undefined;
}

function judge(reply: Reply, errors: CloudflareApiError[], subject: string): Verdict {
  const { status } = reply;
  if (status === 429 || errors.some(({ code }) => RATE_LIMIT_CODES.includes(code))) {
    const seconds = retryAfterSeconds(reply);
    return {
      kind: "rate-limit",
      what: `${subject} hit Cloudflare's rate limit`,
      fix: `Try again in ${seconds ? `${seconds} s` : "a few minutes"}. The limit is shared by all of the user's tokens and the dashboard.`,
    };
  }
  if (status === 408 || status >= 500) {
    return {
      kind: "unavailable",
      what: `${subject} failed at the server`,
      fix: "Try again later, or raise maxRetries. See https://www.cloudflarestatus.com for outages.",
    };
  }
  const unusable = (what: string, fix: string): Verdict => ({
    kind: "response",
    what: `${subject} ${what}`,
    fix,
  });
  if (status >= 300 && status < 400) {
    return unusable("was redirected", `A credential is never sent on. ${CHECK_ROUTE}`);
  }
  if (errors.length > 0) return unusable("failed", `Act on Cloudflare's message. ${CHECK_ROUTE}`);
  if (reply.header("cf-mitigated") !== undefined || (status === 403 && reply.json === undefined)) {
    return unusable(
      "was stopped by a firewall",
      "The credential was not judged. Try from another network, or ask whoever runs the firewall.",
    );
  }
  return unusable("got an answer without success: true", CHECK_ROUTE);
}

// Each error is followed by its chain. The cap also bounds the depth of the recursion.
function readErrors(
  entries: unknown[],
  secret: string,
  found: CloudflareApiError[] = [],
): CloudflareApiError[] {
  for (const raw of entries) {
    if (found.length === MAX_ERRORS_READ) break;
    const entry = errorEntry.safeParse(raw).data;
    if (!entry) continue;
    const { code, message, documentation_url: link, source } = entry;
    found.push({
      code,
      message: safeText(message, secret),
      ...(link && { documentationUrl: safeText(link, secret) }),
      ...(source && { pointer: safeText(source.pointer, secret) }),
    });
    readErrors(entry.error_chain, secret, found);
  }
  return found;
}

function evidence(reply: Reply, errors: CloudflareApiError[], { secret }: Credential): string {
  const quoted = errors
    .slice(0, MAX_ERRORS_QUOTED)
    .map(({ code, message, pointer, documentationUrl: link }) =>
      [code, message, pointer && `at ${pointer}`, link && `see ${link}`].filter(Boolean).join(" "),
    );
  const ray = reply.header("cf-ray");
  return [`HTTP ${reply.status}`, ...quoted, ray && `cf-ray ${safeText(ray, secret)}`]
    .filter(Boolean)
    .join(", ");
}
