import { configError } from "../errors";

/** The proxy that the environment gives for this URL, if any. */
export function proxyFor(url: URL): URL | undefined {
  const name = process.env.https_proxy?.trim() ? "https_proxy" : "HTTPS_PROXY";
  const value = process.env[name]?.trim();
  if (!value || goesDirectly(url)) return undefined;
  // As with curl and Pulumi itself, "proxy:3128" means an http proxy.
  const proxy = parseProxy(value.includes("://") ? value : `http://${value}`);
  if (proxy) return proxy;
  throw configError(
    `The value of ${name} is not the URL of an http or https proxy.`,
    "Give one like http://proxy.example:3128, and percent-encode any user name and password. Or list the API's host in NO_PROXY.",
  );
}

/** The proxy's login as a header's value. undici would send none that lacks one of its two parts. */
export function loginFor({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  return `Basic ${Buffer.from(decodeURIComponent(`${username}:${password}`)).toString("base64")}`;
}

/** A slip in the proxy's variables that could be why the URL was not reached. */
export function proxyHint(url: URL): string | undefined {
  const proxy = proxyFor(url);
  if (proxy?.protocol === "https:") {
    return "HTTPS_PROXY starts with https://, which means TLS to the proxy itself. Most proxies need http:// there.";
  }
  if (!proxy && !goesDirectly(url) && (process.env.http_proxy || process.env.HTTP_PROXY)) {
    return "Only HTTP_PROXY is set, which does not cover https. To use that proxy, set HTTPS_PROXY too.";
  }
  return undefined;
}

function goesDirectly({ protocol, hostname, port }: URL): boolean {
  // Plain http goes to loopback only, and a proxy would see its credential.
  if (protocol === "http:") return true;
  const entries = (process.env.no_proxy || process.env.NO_PROXY || "").toLowerCase().split(/[,\s]/);
  const targets = [`.${hostname}`, `.${hostname}:${port || "443"}`];
  return entries
    .filter(Boolean)
    .some(
      (entry) =>
        entry === "*" || targets.some((to) => to.endsWith(entry.replace(/^(\*?\.)?/, "."))),
    );
}

function parseProxy(text: string): URL | undefined {
  try {
    const url = new URL(text);
    // This throws for a stray "%" in the user name or password, which makes the URL unusable.
    decodeURIComponent(`${url.username}:${url.password}`);
    // An unescaped "/", "?" or "#" in a password makes the text before it look like the host.
    const isBare = url.pathname + url.search + url.hash === "/";
    return /^https?:$/.test(url.protocol) && isBare ? url : undefined;
  } catch {
    return undefined;
  }
}
