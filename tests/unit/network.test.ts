import net from "node:net";
import { version } from "../../package.json";
import { CHECKOUT, isolatedEnv, run } from "../../tools/process";
import { startStandIn, TOKEN } from "../../tools/standIn/server";
import { success, USER_ID } from "../../tools/standIn/wire";
import { expectOmits, userReply, useStandIn } from "../support/cloudflare";
import { listen, privateCa, startProxy } from "../support/network";

// A process, because Node reads NODE_EXTRA_CA_CERTS at start, and because it must end by itself
// while the servers hold their ends open. It skips the index, whose Pulumi SDK is slow to load.
const SCRIPT = `
  const { resolveSettings } = require("./dist/provider/cloudflare/settings/resolve");
  const { readUser } = require("./dist/provider/cloudflare/identity/read");
  readUser(resolveSettings(JSON.parse(process.argv[1]), {}))
    .then(({ user }) => ({ id: user.id }), (error) => {
      console.error(util.inspect(error, { depth: null, showHidden: true }));
      return { kind: error.kind, message: error.message };
    })
    .then(async (outcome) => {
      await require("timers/promises").setTimeout(50);
      const open = process.getActiveResourcesInfo().filter((name) => /TCP|Timeout/.test(name));
      console.log(JSON.stringify({ ...outcome, open, peakMiB: process.resourceUsage().maxRSS / 1024 }));
    });
`;
const PASSWORD = "hunter2";
const quick = { timeoutSeconds: 0.5, maxRetries: 0 };
const failed = (kind, words) => ({ kind, message: expect.stringContaining(words) });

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
});

describe("faults", () => {
  test("a refused connection", async () => {
    const closed = await startStandIn();
    await closed.close();
    expect(await read(closed.baseUrl, {}, quick)).toMatchObject(
      failed("unavailable", "ECONNREFUSED"),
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

  test("a server that answers with the request itself", async () => {
    const { host } = await listen(net.createServer((socket) => socket.pipe(socket)));
    expect(await read(`http://${host}`, {}, { maxRetries: 0 })).toMatchObject(
      failed("unavailable", "HTTP/1.1 protocol"),
    );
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
