// Finds out which account a zone is in. The question goes to a resource's own provider, which has the
// credential that deploys, so the package sends no request of its own.

import * as pulumi from "@pulumi/pulumi";
import { asId } from "../../../cloudflare/text";
import { ACCOUNT_PATHS } from "../../../shared/accountPaths";
import { invokeThrough } from "../../engine/invoke";
import { perRun } from "../../engine/perRun";
import { inRun } from "../../engine/run";
import type { SeenProvider } from "../../engine/seenResource";
import { TIME_LIMIT_SECONDS, TimeOut } from "../../engine/timeLimit";

/** What a lookup has found. It is empty in a preview that lacks the provider's settings. */
export interface Owner {
  account?: string;
  failure?: LookupFailure;
}

/** Why a zone's account is not known. */
export interface LookupFailure {
  /** Cloudflare has no such zone, or does not show it to this credential, or has not answered. */
  kind: "gone" | "hidden" | "unanswered";
  /** Words that are safe to print. */
  reason: string;
}

const NO_SUCH_ZONE = /invalid zone identifier|not found/i;
const NO_CONNECTION = /dial tcp|connection re|timeout|deadline exceeded|rate limit/i;

const lookups = perRun(() => new Map<string, Promise<Owner>>());

/** Asks the provider whose the zone is, once in a run. It never rejects. */
export function lookUpOwner(provider: SeenProvider, zoneId: string): Promise<Owner> {
  const question = JSON.stringify([provider, zoneId]);
  const owner = lookups().get(question) ?? ask(provider, zoneId).catch(failedWith);
  lookups().set(question, owner);
  return owner;
}

async function ask(provider: SeenProvider, zoneId: string): Promise<Owner> {
  await inRun.now();
  const at = await invokeThrough(provider, "cloudflare:index/getZone:getZone", "zoneId", zoneId);
  const account = ACCOUNT_PATHS.map((path) => asId(at(path))).find(Boolean);
  if (account || pulumi.runtime.isDryRun()) return { account };
  return { failure: { kind: "hidden", reason: "the answer names no account" } };
}

/** What a provider's error says. Only its numbers are kept, since its text can hold a credential. */
export function failedWith(error: unknown): Owner {
  if (error instanceof TimeOut)
    return { failure: { kind: "unanswered", reason: `no answer in ${TIME_LIMIT_SECONDS} s` } };
  const text = String(error);
  // Version 6 of the provider quotes the status and the body. Version 5 ends in the code.
  const [, status] = /(?:": |HTTP (?:status )?)([45]\d\d)\b/.exec(text) ?? [];
  const [, code] = /(?:"code": ?|\()(\d{4,5})\b/.exec(text) ?? [];
  const numbers = [status && `HTTP ${status}`, code && `code ${code}`].filter(Boolean);
  const reason = numbers.join(", ") || "if it has logged an error, that has the cause";
  const isOutage = /^(429|5)/.test(status ?? "") || NO_CONNECTION.test(text);
  const isGone = status === "404" || NO_SUCH_ZONE.test(text);
  return { failure: { kind: isOutage ? "unanswered" : isGone ? "gone" : "hidden", reason } };
}
