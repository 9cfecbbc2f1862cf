import { TOKEN } from "../../tools/standIn/server";
import { failure, success, wireOrganization, wireToken } from "../../tools/standIn/wire";
import {
  A,
  ACCOUNT_TOKEN,
  accountLogin,
  countRequests,
  EMAIL,
  KEY,
  userReply,
  useStandIn,
} from "../support/cloudflare";
import { runCommand } from "../support/command";
import { textOf } from "../support/manual";

const standIn = useStandIn();
const VERIFY = "user/tokens/verify";
const inDays = (days) => new Date(Date.now() + days * 86_400_000).toISOString();
const expiring = (date) => (standIn.script[VERIFY] = [success(wireToken({ expires_on: date }))]);
const superAdmin = wireOrganization(A, "Production", {
  roles: ["Super Administrator - All Privileges"],
});
const refused = failure(401, 1000, "Invalid API Token");

describe("cloudflare-user", () => {
  test.each([
    ["a date", success(wireToken({ expires_on: "2099-03-01T23:59:59Z" })), "2099-03-01T23:59:59Z"],
    ["no end", success(wireToken()), "never"],
    ["a refusal", refused, null],
    ["an outage", { status: 503 }, null],
    ["a date that is none", success(wireToken({ expires_on: TOKEN })), null],
    ["a dead token without a date", success(wireToken({ status: "expired" })), null],
  ])("shows the expiry for %s, asks once and succeeds", async (_, reply, shown) => {
    standIn.script[VERIFY] = [reply];
    expect(await runCommand([])).toMatchObject({
      status: 0,
      stderr: "",
      stdout: expect.stringMatching(new RegExp(`^Expires +${shown ?? "not reported"}$`, "m")),
    });
    expect(JSON.parse((await runCommand(["--json"])).stdout).tokenExpiresOn).toBe(shown);
    expect(countRequests(standIn, VERIFY)).toBe(2);
  });

  test("does not ask with a token that has just been locked out", async () => {
    standIn.script.user = [userReply({ organizations: [] })];
    standIn.script.accounts = [failure(429, 10502, "Too many authentication failures")];
    expect(await runCommand([])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/locked/),
    });
    expect(countRequests(standIn, VERIFY)).toBe(0);
  });

  test("nor with one that has just been called invalid", async () => {
    standIn.script.user = [userReply({ organizations: [] })];
    standIn.script.accounts = [failure(403, 9109, "Invalid access token")];
    expect((await runCommand([])).stdout).toMatch(/^Expires +not reported/m);
    expect(countRequests(standIn, VERIFY)).toBe(0);
  });
});

describe("check --expires-within", () => {
  // As the scheduled workflow runs it.
  const workflow = textOf("examples/ci/expiry.yml");
  const args = /run: node_modules\/\.bin\/cloudflare-user (.*)/.exec(workflow)[1].split(" ");

  test.each([
    [21.01, 0, "pass"],
    [20.99, 1, "FAIL"],
    [-1, 1, "FAIL"],
  ])("with %d days left exits with %i", async (days, status, mark) => {
    const date = inDays(days);
    expiring(date);
    expect(await runCommand(args)).toMatchObject({
      status,
      stdout: expect.stringContaining(`${mark}  The token expires on ${date}`),
    });
    expect(JSON.parse((await runCommand([...args, "--json"])).stdout)).toMatchObject({
      ok: status === 0,
      tokenExpiresOn: date,
    });
  });

  test("checks an account's token by the verification that the read has made", async () => {
    standIn.logins.set(ACCOUNT_TOKEN, accountLogin(A, { expires_on: inDays(3) }));
    process.env.CLOUDFLARE_API_TOKEN = ACCOUNT_TOKEN;
    expect((await runCommand(args)).status).toBe(1);
    expect(standIn.requests).toHaveLength(2);
  });

  test("ends on the failure of an account's token with five days left, after nothing that passes the whole", async () => {
    standIn.logins.set(ACCOUNT_TOKEN, accountLogin(A, { expires_on: inDays(5) }));
    process.env.CLOUDFLARE_API_TOKEN = ACCOUNT_TOKEN;
    const lines = (await runCommand(args)).stdout.trimEnd().split("\n");
    expect(lines.pop()).toMatch(/FAILED.*expiry/);
    expect(lines.filter((line) => /pass|\b0 /.test(line))).toEqual([
      expect.stringMatching(/^pass +no-global-api-key$/),
    ]);
  });

  test.each([
    ["nothing fails", {}, 30, /passed\.$/],
    [
      "an advisory policy fails",
      { organizations: [superAdmin] },
      30,
      /passed.*warnings.*no-super-admin\.$/,
    ],
    ["a mandatory policy fails", { suspended: true }, 30, /FAILED on: not-suspended\.$/],
    ["the expiry fails too", { suspended: true }, 5, /FAILED on: not-suspended, .*expiry\.$/],
  ])("has the verdict as its last line where %s", async (_, user, days, verdict) => {
    standIn.script.user = [userReply(user)];
    expiring(inDays(days));
    expect((await runCommand(args)).stdout.trimEnd().split("\n").at(-1)).toMatch(verdict);
  });

  test("passes a token without an end, and a key without asking", async () => {
    expect((await runCommand(args)).status).toBe(0);
    standIn.logins.set(KEY, standIn.logins.get(TOKEN));
    Object.assign(process.env, { CLOUDFLARE_API_KEY: KEY, CLOUDFLARE_EMAIL: EMAIL });
    expect((await runCommand(args)).status).toBe(0);
    expect(countRequests(standIn, VERIFY)).toBe(1);
  });

  test.each([
    [false, 2],
    [true, 1],
  ])(
    "says where it cannot find out (suspended: %s), and exits with %i",
    async (suspended, status) => {
      Object.assign(standIn.script, { user: [userReply({ suspended })], [VERIFY]: [refused] });
      expect(await runCommand(args)).toMatchObject({
        status,
        stderr: expect.stringMatching(
          /Could not find out when the token expires.*Invalid API Token/,
        ),
      });
    },
  );

  test("is the only check that asks", async () => {
    expiring(inDays(1));
    expect((await runCommand(["check"])).status).toBe(0);
    expect(countRequests(standIn, VERIFY)).toBe(0);
  });
});
