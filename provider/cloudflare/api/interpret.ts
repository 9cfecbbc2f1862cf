import { z } from "zod";
import type { CloudflareUserError, CloudflareUserErrorKind } from "../errors";
import { describeCredential } from "../settings/credential";
import type { Settings } from "../settings/resolve";
import type { CredentialOwner } from "../types";
import { complaintIn } from "./complaint";
import type { Reply } from "./reply";
import { meaningOf } from "./meanings";
import { CHECK_ROUTE, errorForRead } from "./requestErrors";
import { envelope } from "./schemas";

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
  const { status, json } = reply;
  const isSuccess = status < 300 && envelope.safeParse(json).data?.success;
  const parsed = isSuccess ? schema.safeParse(json) : undefined;
  if (parsed?.success) return parsed.data;

  const request = `GET ${path} with the ${describeCredential(settings.credential)}`;
  const complaint = complaintIn(reply, settings.credential.value);
  const { errors, evidence } = complaint;
  const error = (kind: CloudflareUserErrorKind, what: string, fix: string): CloudflareUserError =>
    errorForRead(settings, kind, `${what} (${evidence})`, fix, { status, errors });

  if (!parsed) {
    const failure = { ...reply, ...complaint, request, owner };
    const { kind, explain } = meaningOf(failure);
    return error(kind, ...explain(failure, settings));
  }

  // zod's messages name types, never values.
  const faults = parsed.error.issues
    .slice(0, MAX_FAULTS_QUOTED)
    .map((issue) => `${z.core.toDotPath(issue.path)}: ${issue.message}`);
  return error(
    "response",
    `${request} got an answer of the wrong shape: ${faults.join("; ")}`,
    `${CHECK_ROUTE} If they do, update pulumi-cloudflare-user.`,
  );
}
