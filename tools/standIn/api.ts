import type { IncomingHttpHeaders } from "node:http";
import { accountsPage, failure, success, wireToken, type Reply, type Wire } from "./wire";

/** What a credential opens. */
export interface Login {
  /** Without one, the credential is a token of the account `owner`. */
  user?: Wire;
  owner?: string;
  /** What it may list. */
  accounts: Wire[];
  zones?: Wire[];
  /** What its verification says, where that is not {@link wireToken}. */
  token?: Wire;
}

/** Cloudflare's answer to a route such as `GET user`. */
export function serve(
  logins: Map<string, Login>,
  route: string,
  query: URLSearchParams,
  headers: IncomingHttpHeaders,
): Reply {
  const token = /^Bearer (.+)$/.exec(headers.authorization ?? "")?.[1];
  const key = headers["x-auth-key"]?.toString();
  const secret = key ?? token;
  if (secret === undefined) return failure(400, 9106, "Missing X-Auth-Email header");
  const login = logins.get(secret);
  if (key !== undefined && (!login?.user || login.user.email !== headers["x-auth-email"])) {
    return failure(403, 9103, "Unknown X-Auth-Key or X-Auth-Email");
  }

  if (route.endsWith("/tokens/verify")) {
    if (key !== undefined) return failure(400, 1001, 'Missing "Authorization" header');
    const own = login?.user ? "user" : `accounts/${login?.owner ?? ""}`;
    return login && route === `GET ${own}/tokens/verify`
      ? success(wireToken(login.token))
      : failure(401, 1000, "Invalid API Token");
  }
  if (!login) return failure(403, 9109, "Invalid access token");

  const page = (list: Wire[]): Reply =>
    accountsPage(
      list,
      Number(query.get("page") ?? 1),
      Math.min(Number(query.get("per_page") ?? 20), 50),
    );
  switch (route) {
    case "GET user":
      return login.user
        ? success(login.user)
        : failure(403, 9109, "Valid user-level authentication not found");
    case "GET accounts":
      return page(login.accounts);
    case "GET zones":
      return page(login.zones ?? []);
    default:
      return failure(404, 7000, "No route for that URI");
  }
}
