import type { Dispatcher } from "undici";
import methods from "undici/lib/api";
import BaseDispatcher from "undici/lib/dispatcher/dispatcher";
import EnvHttpProxyAgent from "undici/lib/dispatcher/env-http-proxy-agent";
import { configError } from "../errors";

// undici's index installs a global dispatcher, which would change the host program's fetch(), and
// loads several times as much code. This line is the one thing that the agent needs of it.
Object.assign(BaseDispatcher.prototype, methods);

/** A dispatcher for one attempt. Aborting the signal closes its sockets, even half-open ones. */
export function createAgent(url: URL, signal: AbortSignal): Dispatcher {
  const socket = { signal, timeout: 0 };
  return new EnvHttpProxyAgent({
    // Plain http goes to loopback only, and a proxy would see its credential.
    httpProxy: "",
    httpsProxy: url.protocol === "https:" ? proxyUrl() : "",
    noProxy: process.env.no_proxy || process.env.NO_PROXY || "",
    connect: socket,
    proxyTls: socket,
    // The signal is the only time limit.
    headersTimeout: 0,
    bodyTimeout: 0,
  });
}

function proxyUrl(): string {
  const name = process.env.https_proxy?.trim() ? "https_proxy" : "HTTPS_PROXY";
  const value = process.env[name]?.trim();
  if (!value) return "";
  // As with curl and Pulumi itself, "proxy:3128" means an http proxy.
  const url = value.includes("://") ? value : `http://${value}`;
  if (isProxyUrl(url)) return url;
  throw configError(
    `The value of ${name} is not the URL of an http or https proxy.`,
    "Give one like http://proxy.example:3128, and percent-encode any user name and password.",
  );
}

function isProxyUrl(text: string): boolean {
  try {
    const { protocol, username, password, pathname, search, hash } = new URL(text);
    // Throws for a stray "%".
    decodeURIComponent(`${username}:${password}`);
    // An unescaped "/", "?" or "#" in a password makes the text before it look like the host.
    return /^https?:$/.test(protocol) && pathname + search + hash === "/";
  } catch {
    return false;
  }
}
