// What an answer means where it is no success. One that did not check the credential must never
// blame it, even if it carries an authentication code. So the order of the rows matters.

import type { CloudflareUserErrorKind } from "../errors";
import { orRaise } from "../settings/advice";
import { describeCredential } from "../settings/credential";
import type { Settings } from "../settings/resolve";
import type { CredentialOwner } from "../types";
import { authFix, isAuthError, isLockOut, type ErrorTest } from "./authErrors";
import type { Complaint } from "./complaint";
import type { Reply } from "./reply";
import { CHECK_ROUTE } from "./requestErrors";

/** An answer that is no success, with what was asked. */
export interface Failure extends Reply, Complaint {
  /** The request in words, to begin a message. */
  request: string;
  /** Whose the credential is taken to be. */
  owner: CredentialOwner;
}

type Explanation = [what: string, fix: string];

/** One kind of failure: how to know it, and what to say of it. */
export interface Meaning {
  kind: CloudflareUserErrorKind;
  explain: (failure: Failure, settings: Settings) => Explanation;
}

// The first row that fits decides.
const MEANINGS: (Meaning & { fits: (failure: Failure) => boolean })[] = [
  { fits: ({ errors }) => errors.some(isLockOut), kind: "auth", explain: explainRefusal },
  { fits: isRateLimit, kind: "rate-limit", explain: explainRateLimit },
  { fits: isOutage, kind: "unavailable", explain: explainOutage },
  { fits: hasNoRoute, kind: "response", explain: explainNoRoute },
  { fits: isRefusal, kind: "auth", explain: explainRefusal },
  { fits: isBlock, kind: "response", explain: explainBlock },
];

const RATE_LIMIT_CODES: (number | null)[] = [971, 10429];

// Cloudflare has sent these words under codes 10000 and 10500, and their status is not known.
const failedInternally: ErrorTest = ({ message }) => /\binternal (\w+ )?error/i.test(message);

/** What the failure means. */
export function meaningOf(failure: Failure): Meaning {
  return MEANINGS.find(({ fits }) => fits(failure)) ?? { kind: "response", explain: explainOther };
}

function isRateLimit({ status, errors }: Failure): boolean {
  return status === 429 || errors.some(({ code }) => RATE_LIMIT_CODES.includes(code));
}

function isOutage({ status, errors }: Failure): boolean {
  return status === 408 || status >= 500 || errors.some(failedInternally);
}

function hasNoRoute({ errors }: Failure): boolean {
  const saysSo: ErrorTest = ({ code, message }) =>
    code === 7000 || /^no route for that uri/i.test(message);
  return errors.length > 0 && errors.every(saysSo);
}

function isRefusal({ status, errors, owner }: Failure): boolean {
  // The codes with which Cloudflare turns an account's token away are not all known.
  const anyCodeCounts = owner === "account" && [400, 401, 403, 404].includes(status);
  return errors.some((error) => anyCodeCounts || isAuthError(error));
}

function isBlock({ status, json, header, isFromEdge }: Failure): boolean {
  const isPage = status === 403 && json === undefined;
  return isFromEdge || isPage || header("cf-mitigated") !== undefined;
}

function explainRefusal({ errors, owner }: Failure, settings: Settings): Explanation {
  const what = `Cloudflare refused the ${describeCredential(settings.credential)}`;
  return [what, authFix(errors, owner, settings)];
}

function explainRateLimit({ request, retryAfterSeconds: seconds }: Failure): Explanation {
  return [
    `${request} hit Cloudflare's rate limit`,
    `Try again in ${seconds ? `${seconds} s` : "a few minutes"}. All else that runs as the credential's owner counts towards the limit.`,
  ];
}

function explainOutage({ request }: Failure, { context }: Settings): Explanation {
  return [
    `${request} failed at the server`,
    `That says nothing about the credential. Try again later${orRaise("maxRetries", context)}. See https://www.cloudflarestatus.com for outages.`,
  ];
}

function explainNoRoute({ request }: Failure): Explanation {
  return [`${request} found no such route`, `The credential was not checked. ${CHECK_ROUTE}`];
}

function explainBlock({ request }: Failure): Explanation {
  return [
    `${request} was stopped by a firewall`,
    "The credential was not checked. Try from another network, or ask whoever runs the firewall.",
  ];
}

function explainOther({ request, status, errors }: Failure): Explanation {
  if (status >= 300 && status < 400) {
    return [`${request} was redirected`, `A credential is never sent on. ${CHECK_ROUTE}`];
  }
  if (errors.length > 0)
    return [`${request} failed`, `Act on Cloudflare's message. ${CHECK_ROUTE}`];
  return [`${request} got an answer that is not the API's`, CHECK_ROUTE];
}
