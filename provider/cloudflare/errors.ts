import { lines, safeText } from "./text";

/**
 * What went wrong.
 *
 * - `config`: a setting is missing or unusable, and nothing was sent.
 * - `auth`: Cloudflare refused the credential, or an account's token could not be proved.
 * - `rate-limit`: Cloudflare asked for fewer requests.
 * - `unavailable`: the network or Cloudflare failed, or time ran out.
 * - `response`: any other answer that cannot be used.
 */
export type CloudflareUserErrorKind = "config" | "auth" | "rate-limit" | "unavailable" | "response";

/** One error from Cloudflare's answer, with its text made safe to print. */
export interface CloudflareApiError {
  /** Cloudflare's error code, such as 9109. */
  code: number | null;
  /** Cloudflare's message. */
  message: string;
  /** Where Cloudflare documents the error. */
  documentationUrl?: string;
  /** The part of the request that the error is about. */
  pointer?: string;
}

/**
 * The error for every expected failure. Neither its message nor any property holds a credential.
 *
 * @example
 * if (error instanceof CloudflareUserError && error.kind === "auth") askForNewToken();
 */
export class CloudflareUserError extends Error {
  override readonly name = "CloudflareUserError";
  /** What went wrong. */
  readonly kind: CloudflareUserErrorKind;
  /** The HTTP status, where Cloudflare answered. */
  readonly status: number | undefined;
  /** Cloudflare's errors, each followed by its chain of causes, where Cloudflare answered. */
  readonly errors: readonly CloudflareApiError[] | undefined;

  constructor(
    kind: CloudflareUserErrorKind,
    message: string,
    details: { status?: number; errors?: readonly CloudflareApiError[]; cause?: Error } = {},
  ) {
    super(message, details.cause && { cause: details.cause });
    this.kind = kind;
    this.status = details.status;
    this.errors = details.errors;
    // An expected failure needs no frames, and on Node 20 Pulumi can take a minute to format them.
    this.stack = `${this.name}: ${message}`;
  }
}

/** An error of the kind `config`: what is wrong on one line, and what to do on the next. */
export function configError(cause: string, fix: string): CloudflareUserError {
  return new CloudflareUserError("config", `${cause}\n${fix}`);
}

/** Throws for a misspelt name, which would otherwise be passed over in silence. */
export function assertKnown(names: string[], known: string[], what: string, orElse?: string): void {
  const stray = names.find((name) => !known.includes(name));
  if (stray === undefined) return;
  const fix = `Rename or remove it. The known names are ${known.join(", ")}.`;
  throw configError(`There is no ${what} "${safeText(stray)}".`, lines(fix, orElse));
}
