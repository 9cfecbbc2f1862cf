import type { Dispatcher } from "undici";
import methods from "undici/lib/api";
import Client from "undici/lib/dispatcher/client";
import BaseDispatcher from "undici/lib/dispatcher/dispatcher";
import ProxyAgent from "undici/lib/dispatcher/proxy-agent";
import { proxyFor } from "./proxy";

// undici's index installs a global dispatcher, which would change the host program's fetch(), and
// loads several times as much code. This line is the one thing that the agent needs of it.
Object.assign(BaseDispatcher.prototype, methods);

/** One connection to the API's host, made at the first request. */
export interface Agent {
  get: (path: string, headers: Record<string, string>) => Promise<Dispatcher.ResponseData>;
  /** Fails any request under way and closes the sockets, even half-open ones. */
  close: () => Promise<void>;
}

/** An agent that gives each address of a host but the last this long to answer. */
export function createAgent(url: URL, millisecondsPerAddress: number): Agent {
  const closing = new AbortController();
  const { signal } = closing;
  // The caller keeps the only time limit.
  const limits = { headersTimeout: 0, bodyTimeout: 0 };
  const socket = { signal, timeout: 0, autoSelectFamilyAttemptTimeout: millisecondsPerAddress };
  const proxy = proxyFor(url);
  const dispatcher = proxy
    ? new ProxyAgent({
        ...limits,
        uri: proxy.href,
        connections: 1,
        proxyTls: socket,
        requestTls: socket,
      })
    : new Client(url.origin, { ...limits, connect: socket });
  return {
    get: (path, headers) =>
      dispatcher.request({ method: "GET", origin: url.origin, path, headers }),
    close() {
      const destroyed = dispatcher.destroy();
      closing.abort();
      return destroyed;
    },
  };
}
