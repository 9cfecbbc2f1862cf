import { types } from "node:util";
import type { Dispatcher } from "undici";
import { CloudflareUserError } from "../errors";
import type { Settings } from "../settings/resolve";
import { VERSION } from "../version";
import { createAgent, type Agent } from "./agent";
import { NO_SIZE, readWithinLimits } from "./limits";
import { replyOf, type Reply } from "./reply";
import { networkFault, rootCause, timeout } from "./requestErrors";

const LONGEST_TIMER_MS = 2 ** 31 - 1;
const FIRST_MS_PER_ADDRESS = 500;

/** The way to the API for one read, whose requests come one after another. */
export interface Connection {
  /** Makes one attempt at a GET, within the time limit. Follows no redirect. */
  send: (path: string, timeoutSeconds: number) => Promise<Reply | CloudflareUserError>;
  close: () => Promise<void>;
}

/** The only place where the credential leaves the process. Nothing is opened until it is needed. */
export function connectionFor(settings: Settings): Connection {
  const headers = {
    ...settings.credential.headers,
    accept: "application/json",
    "accept-encoding": "identity",
    "user-agent": `pulumi-cloudflare-user/${VERSION}`,
  };
  let agent: Agent | undefined;
  let msPerAddress = FIRST_MS_PER_ADDRESS;
  let sizeKept = NO_SIZE;

  async function close(): Promise<void> {
    const open = agent;
    agent = undefined;
    await open?.close();
  }

  // Two faults come from how the connection is kept, not from the server, and so cost no retry.
  async function respond(url: URL, deadline: AbortSignal): Promise<Dispatcher.ResponseData> {
    deadline.throwIfAborted();
    const isReused = agent !== undefined;
    agent ??= createAgent(url, msPerAddress);
    try {
      return await agent.get(url.pathname + url.search, headers);
    } catch (error) {
      const reason = rootCause(error);
      // Node gives up on a slow handshake to try the host's next address, which may not work at all.
      const triedSeveral = types.isNativeError(error) && error.name === "AggregateError";
      const leftTooSoon = reason.includes("connect ETIMEDOUT") && triedSeveral;
      const wasStale = isReused && /UND_ERR_SOCKET|ECONNRESET|EPIPE/.test(reason);
      if (!leftTooSoon && !wasStale) throw error;
      if (leftTooSoon) msPerAddress *= 4;
      await close();
      return respond(url, deadline);
    }
  }

  async function send(path: string, timeoutSeconds: number): Promise<Reply | CloudflareUserError> {
    const deadline = new AbortController();
    const timer = setTimeout(
      () => {
        deadline.abort();
        void close();
      },
      Math.min(timeoutSeconds * 1000, LONGEST_TIMER_MS),
    );
    try {
      const response = await respond(new URL(settings.baseUrl + path), deadline.signal);
      const { text, size } = await readWithinLimits(response, sizeKept, settings);
      // An error's body is not kept, so a long outage stays an outage.
      if (response.statusCode < 300) sizeKept = size;
      return replyOf(response, text);
    } catch (error) {
      await close();
      if (error instanceof CloudflareUserError) return error;
      return deadline.signal.aborted
        ? timeout({ ...settings, timeoutSeconds })
        : networkFault(error, settings);
    } finally {
      clearTimeout(timer);
    }
  }

  return { send, close };
}
