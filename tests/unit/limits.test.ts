import fc from "fast-check";
import { getCloudflareUser } from "../../provider";
import { userWith } from "../../tools/bench/bench";
import {
  ACCOUNT_ID,
  accountsPage,
  failure,
  success,
  USER_ID,
  wireOrganization as org,
  wireToken,
} from "../../tools/standIn/wire";
import {
  A,
  ACCOUNT_TOKEN,
  countRequests,
  errorOf,
  userReply,
  useStandIn,
} from "../support/cloudflare";
import { runCommand } from "../support/command";

const standIn = useStandIn();

const inSmallHeap = (args = [], env = {}) =>
  runCommand(args, { ...process.env, ...env, NODE_OPTIONS: "--max-old-space-size=256" });

// Large answers are made as text, by putting it where the reply has this mark.
const HERE = "<here>";
const filled = ({ json, ...reply }, text: string) => ({
  ...reply,
  text: JSON.stringify(json).replace(`"${HERE}"`, () => text),
});
const repeated = (text: string, count: number) => `[${Array(count).fill(text)}]`;
const userWithField = (text: string) => filled(userReply({ unknown: HERE }), text);

async function expectRefusal(words: string) {
  const pages = [...(standIn.script.accounts ?? [])];
  expect(await inSmallHeap()).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
  standIn.script.accounts = pages;
  expect(await errorOf(getCloudflareUser())).toMatchObject({
    kind: "response",
    message: expect.stringContaining(words),
  });
}

describe("in a heap of 256 MB, the command refuses", () => {
  test.each([
    [
      "a million numbers as betas",
      () => filled(userReply({ betas: HERE }), repeated("1", 1e6)),
      "result.betas[0]",
    ],
    [
      "ten million levels of nesting",
      () => userWithField("[".repeat(1e7) + "]".repeat(1e7)),
      "limit of 2,000,000 values",
    ],
    ["ten million values", () => userWithField(repeated("0", 1e7)), "limit of 2,000,000 values"],
    [
      "900,000 objects",
      () => userWithField(repeated("{}", 900_000)),
      "limit of 100,000 lists and objects",
    ],
    [
      "an error of 30 MB",
      () => failure(400, 7003, "a@b. ".repeat(6e6)),
      "limit of 1,000,000 characters",
    ],
    [
      "a name of 30 MB",
      () => userReply({ organizations: [org(A, "a ".repeat(15e6))] }),
      "limit of 1,000,000 characters",
    ],
  ])("%s", async (_, reply, words) => {
    standIn.script.user = [reply()];
    await expectRefusal(words);
    expect(standIn.requests).toHaveLength(2);
  });

  test.each([
    ["10,000 new accounts", 10_000, "", "limit of 100,000 lists and objects"],
    ["3 MB of names", 3, "x".repeat(999_999), "limit of 32 MiB"],
  ])("a list with %s on every page", async (_, perPage, name, words) => {
    const id = (page, n) => String(page * perPage + n).padStart(32, "0");
    standIn.script.user = [userReply({ organizations: [] })];
    standIn.script.accounts = Array.from({ length: 15 }, (_, page) =>
      success(Array.from({ length: perPage }, (_, n) => ({ id: id(page, n), name }))),
    );
    await expectRefusal(words);
  });
});

describe("in that heap, the command reads", () => {
  test("5,000 organizations with 120 permissions each", async () => {
    standIn.script.user = [userWith(5000)];
    const { status, stdout } = await inSmallHeap(["--json", "--account", ACCOUNT_ID]);
    expect(status).toBe(0);
    const { organizations } = JSON.parse(stdout);
    expect(organizations.flatMap(({ permissions }) => permissions)).toHaveLength(5000 * 120);
  });

  test.each([
    [10, 999_000],
    [25_000, 390],
  ])("%i names of %i characters that grow when they are normalized", async (count, length) => {
    const name = (n) => n + "\ufdfa".repeat(length);
    const organizations = Array.from({ length: count }, (_, n) => ({ id: "0", name: name(n) }));
    standIn.script.user = [userReply({ organizations })];
    expect(await inSmallHeap(["check", "--account", "Production"])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`account ${A}`),
    });
  });

  test("one organization with very many roles, among very many others", async () => {
    const others = Array.from({ length: 20_000 }, (_, n) => ({ name: `Account ${n}` }));
    const organizations = [org(A, "Production", { roles: Array(200_000).fill("role") }), ...others];
    standIn.script.user = [userReply({ organizations })];
    expect(await inSmallHeap()).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(USER_ID),
    });
  });
});

test("brackets, commas and escaped quotes in a string count as no values", async () => {
  const text = `\\"${"[{,".repeat(300_000)}\\`;
  standIn.script.user = [userReply({ unknown: [text, text, text] })];
  expect((await getCloudflareUser()).id).toBe(USER_ID);
});

test("a long outage with a large error page stays an outage", async () => {
  const text = `<html><img src="data:${"A".repeat(20e6)}"></html>`;
  standIn.script.user = [{ status: 503, text }];
  expect(await errorOf(getCloudflareUser({ maxRetries: 1 }))).toMatchObject({
    kind: "unavailable",
  });
  expect(countRequests(standIn)).toBe(2);
});

describe("a wrong value, many times over,", () => {
  const VERIFY = `accounts/${A}/tokens/verify`;
  const ofAccount = { CLOUDFLARE_API_TOKEN: ACCOUNT_TOKEN };
  const inOrganization = (list) => userReply({ organizations: [org(A, "A", { [list]: HERE })] });
  // Errors are read loosely, so a wrong one must hide no refusal.
  const lockOut = { code: 9109, message: "Max auth failures reached" };
  const looseLists = (path, env = {}) => [
    [
      `errors of ${path}`,
      path,
      { status: 403, json: { success: false, errors: HERE } },
      env,
      "HTTP 403",
    ],
    [
      `error_chain of ${path}`,
      path,
      { status: 403, json: { success: false, errors: [{ error_chain: HERE }, lockOut] } },
      env,
      "locked",
    ],
  ];
  const wrongValue = fc.oneof(fc.integer({ min: 0, max: 99 }), fc.constantFrom(true, 1.5, [], [0]));

  test.each([
    ["betas", "user", userReply({ betas: HERE }), {}, "result.betas[0]"],
    ["organizations", "user", userReply({ organizations: HERE }), {}, "result.organizations[0]"],
    ["roles", "user", inOrganization("roles"), {}, "result.organizations[0].roles[0]"],
    ["permissions", "user", inOrganization("permissions"), {}, "permissions[0]"],
    ["the accounts", "accounts", success(HERE), {}, "result[0]"],
    ["the zones", "zones", success(HERE), ofAccount, "result[0]"],
    ...looseLists("user"),
    ...looseLists("accounts"),
    ...looseLists("zones", ofAccount),
    ...looseLists(VERIFY, ofAccount),
    ...looseLists("user/tokens/verify"),
  ])("in %s crashes nothing", async (name, path, reply, env, words) => {
    await fc.assert(
      fc.asyncProperty(
        wrongValue,
        fc.integer({ min: 800_000, max: 990_000 }),
        async (value, count) => {
          Object.assign(standIn.script, {
            user: [userReply({ organizations: [] })],
            accounts: [accountsPage([])],
            zones: [accountsPage([{ account: { id: A } }])],
            [VERIFY]: [success(wireToken())],
            // Lists stay below their own limit, so that each is looked at.
            [path]: [
              filled(
                reply,
                repeated(
                  JSON.stringify(value),
                  Array.isArray(value) ? Math.floor(count / 10) : count,
                ),
              ),
            ],
          });
          expect(await inSmallHeap(["check", "--expires-within", "1"], env)).toMatchObject({
            status: 2,
            stderr: expect.stringContaining(words),
          });
        },
      ),
      { seed: 20_261_224 + name.length, numRuns: 3, endOnFailure: true },
    );
  });

  test("in a list of each of very many organizations crashes nothing", async () => {
    const organization = `{"roles":${repeated("0", 50)}}`;
    standIn.script.user = [
      filled(userReply({ organizations: HERE }), repeated(organization, 30_000)),
    ];
    await expectRefusal("result.organizations[0].roles[0]");
  });
});
