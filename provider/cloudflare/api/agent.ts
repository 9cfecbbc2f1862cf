import type * as undici from "undici";
import { loginFor, proxyFor } from "./proxy";

type Undici = Pick<typeof undici, "Client" | "ProxyAgent">;

const { Client, ProxyAgent } = loadUndici();

/** One connection to the API's host, made at the first request. */
export interface Agent {
  get: (path: string, headers: Record<string, string>) => Promise<undici.Dispatcher.ResponseData>;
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
        token: loginFor(proxy),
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

/* eslint-disable @typescript-eslint/no-require-imports -- an import cannot fall back to another */
// undici's index installs a global dispatcher, which changes the host program's fetch(), and loads
// several times as much code. So it serves only if a release of undici moves its inner modules.
function loadUndici(): Undici {
  try {
    const base = require("undici/lib/dispatcher/dispatcher") as typeof undici.Dispatcher;
    Object.assign(base.prototype, require("undici/lib/api"));
    const inner = {
      Client: require("undici/lib/dispatcher/client") as Undici["Client"],
      ProxyAgent: require("undici/lib/dispatcher/proxy-agent") as Undici["ProxyAgent"],
    };
    // This throws too where a module no longer exports its class.
    if (Object.values(inner).every(({ prototype }) => "request" in prototype)) return inner;
  } catch {
    // The modules have moved, so the index is loaded below.
  }
  return require("undici") as Undici;
}
