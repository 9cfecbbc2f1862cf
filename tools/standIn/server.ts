import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import type { AddressInfo } from "node:net";
import { Readable } from "node:stream";
import {
  ACCOUNT_ID,
  accountsPage,
  failure,
  success,
  wireUser,
  type Reply,
  type Wire,
} from "./wire";

const BASE_PATH = "/client/v4";

/** The token that a new stand-in accepts. */
export const TOKEN = "test-token";

/** What a credential opens. */
export interface Login {
  user: Wire;
  accounts: Wire[];
}

/** A Cloudflare API on a loopback port, for the demo, the tests and the benchmark. */
export interface StandIn {
  baseUrl: string;
  /** The variables that point a reader at this stand-in, as the user of {@link TOKEN}. */
  env: Record<string, string>;
  /** By token or Global API key. A key also needs its user's e-mail address. */
  logins: Map<string, Login>;
  /** By path, such as `user`: replies to give in order to any caller. The last one repeats. */
  script: Record<string, Reply[] | undefined>;
  /** Every request so far. */
  requests: { method: string | undefined; path: string; headers: http.IncomingHttpHeaders }[];
  close: () => Promise<void>;
}

/** Starts a stand-in that knows {@link TOKEN}. With a key and certificate it speaks HTTPS. */
export async function startStandIn(tls?: https.ServerOptions): Promise<StandIn> {
  const server = tls ? https.createServer(tls) : http.createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  const baseUrl = `${tls ? "https" : "http"}://127.0.0.1:${port}${BASE_PATH}`;
  const standIn: StandIn = {
    baseUrl,
    env: { CLOUDFLARE_API_TOKEN: TOKEN, CLOUDFLARE_BASE_URL: baseUrl },
    logins: new Map([
      [TOKEN, { user: wireUser(), accounts: [{ id: ACCOUNT_ID, name: "Production" }] }],
    ]),
    script: {},
    requests: [],
    close: async () => {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
  server.on(
    "request",
    ({ method, url = "", headers }: http.IncomingMessage, response: http.ServerResponse) => {
      const { pathname, searchParams } = new URL(url, baseUrl);
      const path = pathname.replace(`${BASE_PATH}/`, "");
      standIn.requests.push({ method, path, headers });
      const script = standIn.script[path] ?? [];
      const scripted = script.length > 1 ? script.shift() : script[0];
      write(
        response,
        scripted ?? serve(standIn.logins, `${method ?? ""} ${path}`, searchParams, headers),
      );
    },
  );
  return standIn;
}

function serve(
  logins: Map<string, Login>,
  route: string,
  query: URLSearchParams,
  headers: http.IncomingHttpHeaders,
): Reply {
  const token = /^Bearer (.+)$/.exec(headers.authorization ?? "")?.[1];
  const key = headers["x-auth-key"]?.toString();
  const secret = key ?? token;
  if (secret === undefined) return failure(400, 9106, "Missing X-Auth-Email header");
  const login = logins.get(secret);
  if (key !== undefined && (!login || login.user.email !== headers["x-auth-email"])) {
    return failure(403, 9103, "Unknown X-Auth-Key or X-Auth-Email");
  }
  if (!login) return failure(403, 9109, "Invalid access token");

  if (route === "GET user") return success(login.user);
  if (route !== "GET accounts") return failure(404, 7000, "No route for that URI");
  const perPage = Math.min(Number(query.get("per_page") ?? 20), 50);
  return accountsPage(login.accounts, Number(query.get("page") ?? 1), perPage);
}

function write(response: http.ServerResponse, reply: Reply): void {
  const { status = 200, headers, json, text, fault } = reply;
  if (fault === "hang-up") {
    response.destroy();
    return;
  }
  const type = json === undefined ? "text/plain" : "application/json";
  response.writeHead(status, { "content-type": type, ...headers });
  response.write(json === undefined ? (text ?? "") : JSON.stringify(json));
  if (fault === undefined) response.end();
  if (fault === "drip") {
    const timer = setInterval(() => response.write(" "), 50);
    response.on("close", () => {
      clearInterval(timer);
    });
  }
  if (fault === "flood") Readable.from(endlessSpaces()).pipe(response);
}

function* endlessSpaces(): Generator<Buffer> {
  const chunk = Buffer.alloc(64 * 1024, " ");
  for (;;) yield chunk;
}
