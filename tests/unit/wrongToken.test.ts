import { getCloudflareUser } from "../../provider";
import { createProvider } from "../../provider/host/userProvider";
import { TOKEN } from "../../tools/standIn/server";
import { accountsPage, failure, success } from "../../tools/standIn/wire";
import {
  A,
  ACCOUNT_TOKEN,
  accountLogin,
  B,
  C,
  DEFAULT_NAMES,
  EMAIL,
  errorOf,
  expectMentions,
  expectOmits,
  KEY,
  MASKED_NAME,
  memberLogin,
  useStandIn,
} from "../support/cloudflare";
import { runCommand } from "../support/command";

const standIn = useStandIn();

const STAGING = { id: B, name: "Staging" };
const REASON = `The API token from CLOUDFLARE_API_TOKEN does not seem to reach Cloudflare account ${A} (Production).`;
const NOT_CHOSEN = { accountId: null, accountIdError: expect.stringContaining(REASON) };
const numbered = (count: number) =>
  Array.from({ length: count }, (_, n) => ({ id: String(n).padStart(32, "0"), name: `No. ${n}` }));
const paths = () => standIn.requests.map(({ path }) => path);

let warnings;
beforeEach(() => {
  // The user is in both accounts, the token reaches only staging, and the stack names production.
  const login = memberLogin({ [A]: "Production", [B]: "Staging" });
  standIn.logins.set(TOKEN, { ...login, accounts: [STAGING] });
  process.env.CLOUDFLARE_ACCOUNT_ID = A;
  warnings = [];
  jest.spyOn(console, "error").mockImplementation((text) => warnings.push(text));
});
afterEach(() => jest.restoreAllMocks());

/** What the provider gives a resource, in a stack that is in these accounts. */
async function read(expectedAccounts = [A], provider = createProvider(), args = {}) {
  return (await provider.read("user", { settings: { args, config: {}, expectedAccounts } })).props;
}

test.each([
  ["every id is usable", {}],
  ["another organization has the id 0", { 0: "Own" }],
])("check fails on the token's accounts, and gives each way out, where %s", async (_, more) => {
  const login = memberLogin({ [A]: "Production", [B]: "Staging", ...more });
  standIn.logins.set(TOKEN, { ...login, accounts: [STAGING] });
  const { status, stdout, stderr } = await runCommand(["check"]);
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/FAILED on: the token's accounts\.\n$/),
  ]);
  expectMentions(stderr, [
    REASON,
    `\n  ${B}  Staging\n`,
    `Use a token for account ${A}`,
    "Account Settings Read",
    "that account alone",
  ]);
  expect(stderr).not.toContain("joined");
  expect(paths()).toEqual(["user", "accounts"]);
  const { stdout: json } = await runCommand(["check", "--json"]);
  expect(JSON.parse(json)).toMatchObject({ ok: false, accountId: null });
});

test("the summary and the lookup choose no account, and say why", async () => {
  const { status, stdout } = await runCommand([]);
  expect([status, stdout]).toEqual([0, expect.stringContaining(REASON)]);
  expect(stdout).not.toMatch(/^\* /m);
  expect(await getCloudflareUser()).toMatchObject(NOT_CHOSEN);
});

test("the reason holds no address and no credential", async () => {
  const accounts = [{ id: B, name: `${DEFAULT_NAMES[B]} ${TOKEN}` }];
  standIn.logins.set(TOKEN, { ...memberLogin(DEFAULT_NAMES), accounts });
  const { accountIdError } = await read();
  expectMentions(accountIdError, [`${A} (${MASKED_NAME})`, `${B}  ${MASKED_NAME}`]);
  expectOmits(accountIdError, [TOKEN, EMAIL, "bob@"]);
});

test.each([A, ""])("a refresh fails its read, with CLOUDFLARE_ACCOUNT_ID=%s", async (named) => {
  process.env.CLOUDFLARE_ACCOUNT_ID = named;
  const stored = {
    userId: "me",
    provenance: { stackAccounts: [A] },
    settings: { args: {}, config: {} },
  };
  const { kind, message } = await errorOf(createProvider().read("user", stored));
  expect(kind).toBe("auth");
  expectMentions(message, [REASON, "--run-program"]);
});

test.each([
  ["has the account", accountsPage([STAGING, { id: A, name: "Production" }])],
  ["is empty", accountsPage([])],
  ["has an account without a usable id", accountsPage([STAGING, { id: "0", name: "Own" }])],
  ["is longer than a page", accountsPage(numbered(51), 1, 50)],
  [
    "is short of its count",
    success([STAGING], { result_info: { total_pages: 1, total_count: 2 } }),
  ],
  ...[1, 0].map((total_count) => [
    `has a second page, and the count ${total_count}`,
    success([STAGING], { result_info: { total_pages: 2, total_count } }),
  ]),
  ["does not say how long it is", success([STAGING])],
  ["is denied", failure(403, 9109, "Unauthorized to access requested resource")],
  ["calls the token invalid", failure(403, 9109, "Invalid access token")],
  ["meets a lock-out", failure(403, 9109, "Max auth failures reached")],
  ["has the wrong shape", success("accounts")],
  ["is cut off", { ...accountsPage([STAGING]), text: "{", json: undefined }],
])("a list that %s is asked for once, and changes nothing", async (_, reply) => {
  standIn.script.accounts = [reply];
  expect(await runCommand(["check", "--expires-within", "1"])).toMatchObject({
    status: 0,
    stderr: "",
    stdout: expect.stringMatching(/never expires.*The check passed\.\n$/s),
  });
  expect(paths()).toEqual(["user", "accounts", "user/tokens/verify"]);
});

test.each([
  ["meets a rate limit", failure(429, 971, "Please wait")],
  ["meets an outage", failure(503, 0, "Unavailable")],
  ["never ends", { fault: "drip" }, "within 5 s"],
])(
  "a list that %s is asked for once, and the read goes on and says so",
  async (_, reply, cause = "HTTP") => {
    standIn.script.accounts = [reply];
    expect(await read()).toMatchObject({ accountId: A });
    expect([paths(), warnings]).toEqual([
      ["user", "accounts"],
      [expect.stringMatching(`${cause}.*goes on, without checking which accounts`)],
    ]);
  },
);

test("a shorter time limit of the read holds for that list too", async () => {
  standIn.script.accounts = [{ fault: "stall" }];
  expect(await read([A], createProvider(), { timeoutSeconds: 2 })).toMatchObject({ accountId: A });
  expect(warnings).toEqual([expect.stringContaining("within 2 s")]);
});

test("its failure does not fail a later resource that needs the list", async () => {
  const provider = createProvider();
  standIn.script.accounts = [
    failure(403, 9109, "Max auth failures reached"),
    accountsPage([{ id: C, name: "Unlisted" }]),
  ];
  await read([A], provider);
  expect(await read([], provider, { account: C })).toMatchObject({ accountId: C });
});

test("the list that a printed name needs shows the token's reach too, even with one account", async () => {
  standIn.logins.set(TOKEN, { ...memberLogin({ [A]: "Production  Ltd" }), accounts: [STAGING] });
  const { accountIdError } = await read([], createProvider(), { account: "Production Ltd" });
  expect([accountIdError, paths()]).toEqual([
    expect.stringContaining("does not seem to reach"),
    ["user", "accounts"],
  ]);
});

test("fifty resources of a user with 5,000 accounts share one more request", async () => {
  const names = Object.fromEntries(numbered(4999).map(({ id, name }) => [id, name]));
  standIn.logins.set(TOKEN, memberLogin({ ...names, [A]: "Production" }));
  const provider = createProvider();
  await Promise.all(Array.from({ length: 50 }, () => read([A], provider)));
  expect([paths(), warnings]).toEqual([["user", "accounts"], []]);
});

test.each([
  ["a user with one account", { apiToken: "single" }, ["user"]],
  ["a Global API key", { apiKey: KEY, email: EMAIL }, ["user"]],
  ["an account's token", { apiToken: ACCOUNT_TOKEN }, [`accounts/${A}/tokens/verify`]],
])("%s costs no request for it", async (_, args, sent) => {
  standIn.logins
    .set("single", memberLogin({ [A]: "Production" }))
    .set(KEY, standIn.logins.get(TOKEN))
    .set(ACCOUNT_TOKEN, accountLogin(A));
  expect(await getCloudflareUser(args)).toMatchObject({ accountId: A });
  expect(paths()).toEqual(sent);
});
