import http from "node:http";
import net from "node:net";
import { version } from "../../package.json";
import { CHECKOUT, isolatedEnv, run } from "../../tools/process";
import { startStandIn, TOKEN } from "../../tools/standIn/server";
import {
  accountsPage,
  success,
  TOKEN_ID,
  USER_ID,
  wireOrganization,
} from "../../tools/standIn/wire";
import { A, countRequests, expectOmits, userReply, useStandIn } from "../support/cloudflare";
import { listen, privateCa, startProxy } from "../support/network";
import { scratchFile } from "../support/scratch";

// A process, because Node reads NODE_EXTRA_CA_CERTS at start, and because it must end by itself
// while the servers hold their ends open. It skips the index, whose Pulumi SDK is slow to load.
const SCRIPT = `
  const { resolveSettings } = require("./dist/provider/cloudflare/settings/resolve");
  const { withClient } = require("./dist/provider/cloudflare/api/client");
  const { readIdentity } = require("./dist/provider/cloudflare/identity/read");
  // Node does not list an idle connection as active, since undici lets the process end beside it.
  const sockets = [];
  require("diagnostics_channel").subscribe("undici:client:connected", ({ socket }) => sockets.push(socket));
  const settings = resolveSettings(JSON.parse(process.argv[1]), {});
  withClient(settings, (client) => readIdentity(settings, client))
    .then(({ user }) => ({ id: user.id }), (error) => {
      console.error(util.inspect(error, { depth: null, showHidden: true }));
      return { kind: error.kind, message: error.message };
    })
    .then(async (outcome) => {
      await require("timers/promises").setTimeout(50);
      const open = process.getActiveResourcesInfo().filter((name) => /TCP|Timeout/.test(name));
      if (sockets.some(({ destroyed }) => !destroyed)) open.push("an idle connection");
      console.log(JSON.stringify({ ...outcome, open, peakMiB: process.resourceUsage().maxRSS / 1024 }));
    });
`;
const PASSWORD = "hunter2";
const quick = { timeoutSeconds: 0.5, maxRetries: 0 };
const failed = (kind, words) => ({ kind, message: expect.stringContaining(words) });
const preloading = (source) => ({
  NODE_OPTIONS: `--require ${JSON.stringify(scratchFile(source, "network.js"))}`,
});

async function read(baseUrl, variables = {}, args = {}) {
  const env = {
    ...isolatedEnv(),
    NODE_EXTRA_CA_CERTS: "",
    CLOUDFLARE_API_TOKEN: TOKEN,
    ...variables,
  };
  const nodeArgs = ["--max-old-space-size=64", "-e", SCRIPT, JSON.stringify({ baseUrl, ...args })];
  const { status, stdout, output } = await run(process.execPath, nodeArgs, {
    cwd: CHECKOUT,
    env,
    timeout: 60_000,
  });
  expect({ status, output }).toMatchObject({ status: 0 });
  expectOmits(output, [TOKEN, PASSWORD]);
  const outcome = JSON.parse(stdout);
  expect(outcome.open).toEqual([]);
  return outcome;
}

const plain = useStandIn();
let ca, secure, trusting;
beforeAll(async () => {
  ca = await privateCa();
  trusting = { NODE_EXTRA_CA_CERTS: ca.caFile };
});
beforeEach(async () => (secure = await startStandIn(ca.tls)));
afterEach(() => secure.close());

describe("HTTPS", () => {
  test("works with a private CA, and names the package", async () => {
    expect(await read(secure.baseUrl, trusting)).toMatchObject({ id: USER_ID });
    expect(secure.requests[0].headers["user-agent"]).toBe(`pulumi-cloudflare-user/${version}`);
    expect(secure.requests[0].headers["accept-encoding"]).toBe("identity");
  });

  test("an untrusted certificate fails at the first attempt, and names the setting", async () => {
    const proxy = await startProxy();
    for (const variables of [{}, { HTTPS_PROXY: proxy.host }]) {
      expect(await read(secure.baseUrl, variables)).toMatchObject(
        failed("config", "NODE_EXTRA_CA_CERTS"),
      );
    }
    expect([proxy.connects.length, secure.requests.length]).toEqual([1, 0]);
  });

  test("so does a certificate for another host", async () => {
    const other = await privateCa("DNS:other.invalid");
    const server = await startStandIn(other.tls);
    const outcome = await read(server.baseUrl, { NODE_EXTRA_CA_CERTS: other.caFile }).finally(
      server.close,
    );
    expect(outcome).toMatchObject(failed("config", "another host"));
  });
});

describe("a proxy", () => {
  test.each([
    ["with a user name alone", "key:", (host) => ({ HTTPS_PROXY: `http://key:@${host}` })],
    ["with a password alone", ":key", (host) => ({ HTTPS_PROXY: `http://:key@${host}` })],
    ["without a password", undefined, (host) => ({ HTTPS_PROXY: `http://${host}` })],
    [
      "with a password",
      `me:${PASSWORD}@/`,
      (host) => ({ HTTPS_PROXY: `http://me:${PASSWORD}%40%2F@${host}` }),
    ],
    ["in lower case, without a scheme", undefined, (host) => ({ https_proxy: host })],
    [
      "beside an empty variable",
      undefined,
      (host) => ({ https_proxy: "", HTTPS_PROXY: host, NO_PROXY: "other.invalid" }),
    ],
  ])("%s carries the request, and never sees the token", async (_, login, variables) => {
    const proxy = await startProxy(login);
    expect(await read(secure.baseUrl, { ...trusting, ...variables(proxy.host) })).toMatchObject({
      id: USER_ID,
    });
    expect(proxy.connects).toHaveLength(1);
    expectOmits(proxy.connects[0].rawHeaders.join(), [TOKEN]);
    expect(secure.requests[0].headers).not.toHaveProperty("proxy-authorization");
  });

  test("that refuses the password is asked once", async () => {
    const proxy = await startProxy("me:another");
    const outcome = await read(secure.baseUrl, {
      HTTPS_PROXY: `http://me:${PASSWORD}@${proxy.host}`,
    });
    expect(outcome).toMatchObject(failed("config", "HTTPS_PROXY"));
    expect(proxy.connects).toHaveLength(1);
  });

  test.each([
    `http://me:${PASSWORD}#@HOST`,
    `http://me:${PASSWORD}%@HOST`,
    `http://me:${PASSWORD}%ff@HOST`,
    `http://127.0.0.1:1/${PASSWORD}@HOST`,
    "ftp://HOST",
  ])("given as %s is refused, and not quoted", async (url) => {
    const proxy = await startProxy();
    const outcome = await read(secure.baseUrl, { HTTPS_PROXY: url.replace("HOST", proxy.host) });
    expect(outcome).toMatchObject(failed("config", "percent-encode"));
  });

  test("is passed by for NO_PROXY, and for plain http", async () => {
    const proxy = await startProxy();
    const variables = { ...trusting, HTTPS_PROXY: proxy.host, HTTP_PROXY: `http://${proxy.host}` };
    expect(
      await read(secure.baseUrl, { ...variables, NO_PROXY: "other.invalid,127.0.0.1" }),
    ).toMatchObject({ id: USER_ID });
    expect(await read(plain.baseUrl, variables)).toMatchObject({ id: USER_ID });
    expect(proxy.sockets).toEqual([]);
  });

  test.each([
    ["socks5://", "127.0.0.1", 0],
    ["http://", "other.invalid, *", 0],
    ["http://", "*.0.0.1:PORT", 0],
    ["http://", "27.0.0.1,127.0.0.1:1", 1],
  ])("given with %s, beside NO_PROXY=%s, is used %i times", async (scheme, entries, count) => {
    const proxy = await startProxy();
    const NO_PROXY = entries.replace("PORT", new URL(secure.baseUrl).port);
    expect(
      await read(secure.baseUrl, { ...trusting, HTTPS_PROXY: scheme + proxy.host, NO_PROXY }),
    ).toMatchObject({ id: USER_ID });
    expect(proxy.sockets).toHaveLength(count);
  });

  test("that is plain but given with https:// draws the hint", async () => {
    const HTTPS_PROXY = `https://me:${PASSWORD}@${(await startProxy()).host}`;
    expect(await read(secure.baseUrl, { HTTPS_PROXY }, quick)).toMatchObject(
      failed("unavailable", "need http://"),
    );
  });

  test("that is only in HTTP_PROXY draws the hint, at a fault and at a time-out", async () => {
    const HTTP_PROXY = (await startProxy()).host;
    for (const server of [net.createServer((socket) => socket.end()), net.createServer()]) {
      expect(
        await read(`https://${(await listen(server)).host}`, { HTTP_PROXY }, quick),
      ).toMatchObject(failed("unavailable", "Only HTTP_PROXY is set"));
    }
  });

  test("that is only in HTTP_PROXY draws no hint for a host in NO_PROXY", async () => {
    const variables = { HTTP_PROXY: (await startProxy()).host, NO_PROXY: "127.0.0.1" };
    const { host } = await listen(net.createServer((socket) => socket.end()));
    expect(await read(`https://${host}`, variables, quick)).toMatchObject(
      failed("unavailable", "Check the network"),
    );
  });
});

test.each([
  ["are gone", "throw new Error('Cannot find module')"],
  ["export something else", "return { Client: load(name, parent, ...rest) }"],
])("where undici's inner modules %s, its entry point serves", async (_, instead) => {
  const moved = preloading(`
    const Module = require("node:module");
    const load = Module._load;
    Module._load = (name, parent, ...rest) => {
      if (name === "undici/lib/dispatcher/client") { ${instead}; }
      return load(name, parent, ...rest);
    };`);
  const proxy = await startProxy();
  for (const variables of [{}, { HTTPS_PROXY: proxy.host }]) {
    expect(await read(secure.baseUrl, { ...trusting, ...moved, ...variables })).toMatchObject({
      id: USER_ID,
    });
  }
  expect(proxy.connects).toHaveLength(1);
});

describe("the requests of a read", () => {
  const signUp = userReply({ organizations: [wireOrganization("0", "Production")] });
  const list = accountsPage([{ id: A, name: "Production" }]);
  const once = { maxRetries: 0 };

  test("share one connection, directly and through a proxy", async () => {
    secure.logins.set(TOKEN, { owner: A, accounts: [], zones: [{ account: { id: A } }] });
    const proxy = await startProxy();
    for (const variables of [{}, { HTTPS_PROXY: proxy.host }]) {
      expect(await read(secure.baseUrl, { ...trusting, ...variables })).toMatchObject({
        id: TOKEN_ID,
      });
    }
    expect([secure.requests, secure.sockets, proxy.sockets].map((all) => all.length)).toEqual([
      8, 2, 1,
    ]);
  });

  test.each([
    ["announces", { ...signUp, headers: { connection: "close" } }, [list]],
    ["does as the next request comes", signUp, [{ fault: "hang-up" }, list]],
  ])("survive a close that the server %s, with no retries", async (_, user, accounts) => {
    for (const variables of [{}, { HTTPS_PROXY: (await startProxy()).host }]) {
      Object.assign(secure.script, { user: [user], accounts: [...accounts] });
      expect(await read(secure.baseUrl, { ...trusting, ...variables }, once)).toMatchObject({
        id: USER_ID,
      });
    }
    expect(secure.sockets).toHaveLength(4);
  });

  test("are sent again for a stale connection only once", async () => {
    Object.assign(plain.script, { user: [signUp], accounts: [{ fault: "hang-up" }] });
    expect(await read(plain.baseUrl, {}, once)).toMatchObject({ kind: "unavailable" });
    expect(countRequests(plain, "accounts")).toBe(2);
  });

  test("are not sent again where time runs out while the stale connection closes", async () => {
    const slowToClose = `
      const { prototype } = require(${JSON.stringify(require.resolve("undici/lib/dispatcher/client"))});
      const { destroy } = prototype;
      prototype.destroy = function () {
        return new Promise((done) => destroy.call(this, null, () => setTimeout(done, 1100)));
      };`;
    Object.assign(plain.script, { user: [signUp], accounts: [{ fault: "hang-up" }, list] });
    expect(
      await read(plain.baseUrl, preloading(slowToClose), { ...once, timeoutSeconds: 1 }),
    ).toMatchObject(failed("unavailable", "within 1 s"));
    expect(countRequests(plain, "accounts")).toBe(1);
  });

  test("each have a time limit of their own", async () => {
    // Together the two answers take longer than the limit.
    const slow = http.createServer(({ url }, response) =>
      setTimeout(() => response.end(JSON.stringify((url === "/user" ? signUp : list).json)), 1300),
    );
    const { host, sockets } = await listen(slow);
    expect(await read(`http://${host}`, {}, { ...once, timeoutSeconds: 2.5 })).toMatchObject({
      id: USER_ID,
    });
    expect(sockets).toHaveLength(1);
  });

  test("go on over a new connection after a time-out", async () => {
    Object.assign(plain.script, { user: [signUp], accounts: [{ fault: "drip" }, list] });
    expect(await read(plain.baseUrl, {}, { timeoutSeconds: 1 })).toMatchObject({ id: USER_ID });
    expect(plain.sockets).toHaveLength(2);
  });
});

describe("a host with two addresses", () => {
  // Loopback has no latency, so the process delays its own handshakes. Nothing listens on ::1.
  function network(delays: Record<string, number>) {
    const addresses = Object.keys(delays).map((address) => ({
      address,
      family: net.isIP(address),
    }));
    const preload = `
      require("dns").lookup = (_host, _options, done) => setImmediate(done, null, ${JSON.stringify(addresses)});
      const { prototype } = process.binding("tcp_wrap").TCP;
      const { connect, close } = prototype;
      prototype.connect = function (request, address, port) {
        this.start = () => { this.start = undefined; connect.call(this, request, address, port); };
        this.timer = setTimeout(this.start, ${JSON.stringify(delays)}[address]);
        return 0;
      };
      // Started late, so that the close cancels it as it would a real one.
      prototype.close = function (done) {
        clearTimeout(this.timer);
        this.start?.();
        return close.call(this, done);
      };`;
    return preloading(preload);
  }
  const byName = (url) => url.replace("127.0.0.1", "localhost");

  test.each([
    ["a handshake of 400 ms and no IPv6", { "127.0.0.1": 400, "::1": 0 }],
    ["a handshake of 900 ms and no IPv6", { "127.0.0.1": 900, "::1": 0 }],
    ["a first address that never answers", { "127.0.0.2": 1e6, "127.0.0.1": 0 }],
  ])("is reached at the first attempt with %s", async (_, delays) => {
    expect(await read(byName(plain.baseUrl), network(delays), { maxRetries: 0 })).toMatchObject({
      id: USER_ID,
    });
  });

  test("so is a proxy", async () => {
    const HTTPS_PROXY = byName((await startProxy()).host);
    const variables = { ...trusting, ...network({ "127.0.0.1": 900, "::1": 0 }), HTTPS_PROXY };
    expect(await read(secure.baseUrl, variables, { maxRetries: 0 })).toMatchObject({ id: USER_ID });
  });

  test("is given up at the time limit", async () => {
    const variables = network({ "127.0.0.1": 1e6, "::1": 0 });
    expect(
      await read(byName(plain.baseUrl), variables, { ...quick, timeoutSeconds: 1 }),
    ).toMatchObject(failed("unavailable", "timeoutSeconds"));
  });
});

describe("faults", () => {
  test("a refused connection", async () => {
    const closed = await startStandIn();
    await closed.close();
    expect(await read(closed.baseUrl, {}, quick)).toMatchObject(
      failed("unavailable", "ECONNREFUSED"),
    );
  });

  test("a handshake with the only address that the system gives up on", async () => {
    const preload = `
      process.binding("tcp_wrap").TCP.prototype.connect = function (request) {
        const status = process.binding("uv").UV_ETIMEDOUT;
        setTimeout(() => request.oncomplete(status, this, request), 10);
        return 0;
      };`;
    expect(await read(plain.baseUrl, preloading(preload), { maxRetries: 0 })).toMatchObject(
      failed("unavailable", "connect ETIMEDOUT"),
    );
  });

  test("a server or a proxy that accepts and says nothing", async () => {
    const { host } = await listen(net.createServer());
    for (const [baseUrl, variables] of [
      [`https://${host}`, {}],
      [secure.baseUrl, { HTTPS_PROXY: host }],
      [`https://${host}`, { HTTPS_PROXY: (await startProxy()).host }],
    ]) {
      expect(await read(baseUrl, variables, quick)).toMatchObject(
        failed("unavailable", "timeoutSeconds"),
      );
    }
  });

  test("a proxy that hangs up is tried only as often as allowed", async () => {
    const proxy = await listen(
      net.createServer((socket) => socket.once("data", () => socket.end())),
    );
    const outcome = await read(
      secure.baseUrl,
      { HTTPS_PROXY: `me:${PASSWORD}@${proxy.host}` },
      { maxRetries: 1 },
    );
    expect(outcome).toMatchObject({ kind: "unavailable" });
    expect(proxy.sockets).toHaveLength(2);
  });

  test.each([
    ["the request itself", "http", (socket) => socket.pipe(socket), "HTTP"],
    ["another protocol", "http", (socket) => socket.resume().write("SSH-2.0-test\r\n"), "HTTP"],
    [
      "another protocol, for https",
      "https",
      (socket) => socket.resume().write("SSH-2.0-test\r\n"),
      "TLS",
    ],
  ])("a server that answers with %s", async (_, scheme, serve, protocol) => {
    const { host } = await listen(net.createServer(serve));
    const outcome = await read(`${scheme}://${host}`, {}, { maxRetries: 0 });
    expect(outcome).toMatchObject(failed("unavailable", `does not speak ${protocol}`));
    expect(outcome.message).not.toMatch(/undefined|SSL routines/);
  });

  test("a body that drips for ever", async () => {
    plain.script.user = [{ fault: "drip" }];
    expect(await read(plain.baseUrl, {}, quick)).toMatchObject(
      failed("unavailable", "timeoutSeconds"),
    );
  });

  test("an endless body is refused at the limit, in bounded memory", async () => {
    plain.script.user = [{ fault: "flood" }];
    const outcome = await read(plain.baseUrl);
    expect(outcome).toMatchObject(failed("response", "32 MiB"));
    expect(outcome.peakMiB).toBeLessThan(256);
    expect(plain.requests).toHaveLength(1);
  });

  test("a body of exactly the limit is read", async () => {
    plain.script.user = [{ text: JSON.stringify(userReply().json).padEnd(32 * 1024 * 1024) }];
    expect(await read(plain.baseUrl)).toMatchObject({ id: USER_ID });
  });

  test("endless distinct pages", async () => {
    plain.script.user = [userReply({ organizations: [] })];
    plain.script.accounts = Array.from({ length: 300 }, (_, n) =>
      success([{ id: String(n).padStart(32, "0") }]),
    );
    expect(await read(plain.baseUrl)).toMatchObject(failed("response", "200 pages"));
    expect(plain.requests).toHaveLength(1 + 200);
  });
});
