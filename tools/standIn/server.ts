import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import type { AddressInfo, Socket } from "node:net";
import { Readable } from "node:stream";
import { serve, type Login } from "./api";
import { ACCOUNT_ID, wireUser, type Reply } from "./wire";

const BASE_PATH = "/client/v4";

/** The token that a new stand-in accepts. */
export const TOKEN = "test-token";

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
  /** Every connection so far. */
  sockets: Socket[];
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
    sockets: [],
    close: async () => {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
  server.on("connection", (socket: Socket) => standIn.sockets.push(socket));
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
