import { types } from "node:util";
import { CloudflareUserError, type CloudflareUserErrorKind } from "../errors";
import { orRaise } from "../settings/advice";
import { API_PATH, type Settings } from "../settings/resolve";
import { describeSource } from "../settings/sources";
import { lines, safeText } from "../text";
import { proxyHint } from "./proxy";

/** The fix for an answer that does not look like the API's. */
export const CHECK_ROUTE = "Check that the base URL and any proxy lead to Cloudflare's API.";

const STORED =
  "A refresh takes that credential from stored state, as the last up left it. If it has changed since, add --run-program.";

// Faults that another attempt cannot fix. In each, the request has not been sent.
const SET_UP_FAULTS = [
  {
    pattern: /ERR_TLS_CERT_ALTNAME_INVALID|CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/,
    fix: "The certificate is for another host or time. Check the base URL, HTTPS_PROXY and the clock.",
  },
  {
    pattern: /CERT|UNABLE_TO_VERIFY|INVALID_CA/,
    fix: "The certificate is not trusted. If your network has its own CA, set NODE_EXTRA_CA_CERTS to its PEM file.",
  },
  {
    pattern: /Proxy response \(4(?!08|29)/,
    fix: "The proxy refused the tunnel. Check the user name and password in HTTPS_PROXY, or list the host in NO_PROXY.",
  },
];

// The parsers' own words for these would mean nothing to a reader.
const WRONG_PROTOCOLS = [
  {
    pattern: /does not match the HTTP\/1\.1 protocol/,
    inWords: "what answered does not speak HTTP",
  },
  {
    pattern: /SSL routines.*(wrong version number|packet length too long)/,
    inWords: "what answered does not speak TLS, which https:// needs",
  },
];

/** The error of a read that was begun, with the causes that any such error can have. */
export function errorForRead(
  { baseUrl, baseUrlSource, credential, context }: Settings,
  kind: CloudflareUserErrorKind,
  what: string,
  fix: string,
  details?: ConstructorParameters<typeof CloudflareUserError>[2],
): CloudflareUserError {
  const route = baseUrlSource
    ? ` The base URL from ${describeSource(baseUrlSource)} leads to ${new URL(baseUrl).host}.`
    : "";
  // The path is not quoted, since a gateway's can hold a secret.
  const path =
    kind === "response" && !baseUrl.endsWith(API_PATH)
      ? ` It does not end in ${API_PATH}, as Cloudflare's own does.`
      : "";
  const isStored =
    kind === "auth" && context.caller === "refresh" && credential.source.kind !== "variable";
  const message = lines(`${what}.${route}${path}`, isStored && STORED, fix);
  return new CloudflareUserError(kind, message, details);
}

/** The error for an attempt whose time ran out. */
export function timeout(settings: Settings): CloudflareUserError {
  const url = new URL(settings.baseUrl);
  return errorForRead(
    settings,
    "unavailable",
    `No complete answer came from ${url.host} within ${settings.timeoutSeconds} s`,
    proxyHint(url) ??
      `Check the network and HTTPS_PROXY${orRaise("timeoutSeconds", settings.context)}.`,
  );
}

/** The error for whatever a socket threw. */
export function networkFault(error: unknown, settings: Settings): CloudflareUserError {
  const url = new URL(settings.baseUrl);
  const reason = rootCause(error);
  const setUp = SET_UP_FAULTS.find(({ pattern }) => pattern.test(reason));
  const wrongProtocol = WRONG_PROTOCOLS.find(({ pattern }) => pattern.test(reason));
  // The original error is dropped: its properties can hold bytes from the wire.
  const message = safeText(reason, settings.credential.value);
  return errorForRead(
    settings,
    setUp ? "config" : "unavailable",
    `Could not reach ${url.host} (${wrongProtocol?.inWords ?? message})`,
    setUp?.fix ??
      proxyHint(url) ??
      "Check the network, the base URL and HTTPS_PROXY, then try again.",
    { cause: Object.assign(new Error(message), { stack: message }) },
  );
}

/** The code and message of an error's first cause. Node gives one for each address that it tried. */
export function rootCause(error: unknown): string {
  if (!types.isNativeError(error)) return String(error);
  if ("errors" in error && Array.isArray(error.errors))
    return error.errors.map(rootCause).join("; ");
  if (error.cause) return rootCause(error.cause);
  const code = "code" in error && typeof error.code === "string" ? error.code : "";
  return error.message.includes(code) ? error.message : `${code} ${error.message}`;
}
