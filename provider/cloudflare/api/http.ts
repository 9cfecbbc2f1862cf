import { types } from "node:util";
import type { Dispatcher } from "undici";
import { createAgent } from "./agent";
import { CloudflareUserError } from "../errors";
import type { Settings } from "../settings/resolve";
import { safeText } from "../text";
import { VERSION } from "../version";

const MAX_BODY_MIB = 32;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The fix for an answer that does not look like the API's. */
export const CHECK_ROUTE = "Check that the base URL and any proxy lead to Cloudflare's API.";

/** A complete answer, of any status. */
export interface Reply {
  status: number;
  header: (name: string) => string | undefined;
  /** The parsed body, or undefined where it is not JSON. */
  json: unknown;
}

/** Sends one GET, the only place where the credential leaves the process. Follows no redirect. */
export async function send(path: string, settings: Settings): Promise<Reply> {
  const url = new URL(settings.baseUrl + path);
  const deadline = new AbortController();
  const timer = setTimeout(
    () => {
      deadline.abort();
    },
    Math.min(settings.timeoutSeconds * 1000, LONGEST_TIMER_MS),
  );
  let agent: Dispatcher | undefined;
  try {
    agent = createAgent(url, deadline.signal);
    const response = await agent.request({
      method: "GET",
      origin: url.origin,
      path: url.pathname + url.search,
      headers: {
        ...settings.credential.headers,
        accept: "application/json",
        "user-agent": `pulumi-cloudflare-user/${VERSION}`,
      },
      signal: deadline.signal,
    });
    return {
      status: response.statusCode,
      header: (name) => [response.headers[name]].flat()[0],
      json: parseJson(await readBody(response)),
    };
  } catch (error) {
    if (error instanceof CloudflareUserError) throw error;
    throw deadline.signal.aborted ? timeout(url, settings) : networkFault(error, url, settings);
  } finally {
    clearTimeout(timer);
    await agent?.destroy();
  }
}

async function readBody({ body, statusCode }: Dispatcher.ResponseData): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_BODY_MIB * 1024 * 1024) {
      throw new CloudflareUserError(
        "response",
        `The answer is larger than ${MAX_BODY_MIB} MiB (HTTP ${statusCode}).\n` + CHECK_ROUTE,
        { status: statusCode },
      );
    }
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function parseJson(body: Buffer): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(body));
  } catch {
    return undefined;
  }
}

function timeout(url: URL, { timeoutSeconds }: Settings): CloudflareUserError {
  return new CloudflareUserError(
    "unavailable",
    `No complete answer came from ${url.host} within ${timeoutSeconds} s.\n` +
      "Check the network and HTTPS_PROXY, or raise timeoutSeconds.",
  );
}

// Faults that another attempt cannot mend. In each, the request has not been sent.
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

function networkFault(error: unknown, url: URL, { credential }: Settings): CloudflareUserError {
  const reason = rootCause(error);
  const setUp = SET_UP_FAULTS.find(({ pattern }) => pattern.test(reason));
  // The original error is dropped: its properties can hold bytes from the wire.
  const cause = new Error(safeText(reason, credential.secret));
  return new CloudflareUserError(
    setUp ? "config" : "unavailable",
    `Could not reach ${url.host} (${cause.message}).\n` +
      (setUp?.fix ?? "Check the network, the base URL and HTTPS_PROXY, then try again."),
    { cause },
  );
}

function rootCause(error: unknown): string {
  if (!types.isNativeError(error)) return String(error);
  if (error.cause) return rootCause(error.cause);
  const code = "code" in error ? String(error.code) : "";
  return error.message.includes(code) ? error.message : `${code} ${error.message}`;
}
