import * as pulumi from "@pulumi/pulumi";
import { getCloudflareUser } from "../../provider";
import { createProvider } from "../../provider/runtime";
import { TOKEN } from "../../tools/standIn/server";
import {
  A,
  ACCOUNT_TOKEN,
  accountLogin,
  B,
  C,
  EMAIL,
  errorOf,
  expectMentions,
  expectOmits,
  memberLogin,
  useStandIn,
} from "../support/cloudflare";
import { runCommand } from "../support/command";
import { mockStack } from "../support/mocks";

const standIn = useStandIn();
beforeEach(() => standIn.logins.set(TOKEN, memberLogin({ [A]: "Production", [B]: "Staging" })));
afterEach(() => pulumi.runtime.setAllConfig({}));

const WAYS = [
  "account",
  "cloudflare-user:account",
  "CLOUDFLARE_ACCOUNT_ID",
  "CF_ACCOUNT_ID",
  "cloudflare:accountId",
  "CLOUDFLARE_DEFAULT_ACCOUNT_ID",
];

function lookUp({ account, ...rest }: Record<string, string>) {
  for (const [name, value] of Object.entries(rest)) {
    if (name.includes(":")) pulumi.runtime.setConfig(name, value);
    else process.env[name] = value;
  }
  return getCloudflareUser({ account });
}

describe.each(WAYS)("an account named in %s", (way) => {
  test("beats every later way", async () => {
    const later = WAYS.slice(WAYS.indexOf(way) + 1).map((name) => [name, A]);
    expect((await lookUp({ ...Object.fromEntries(later), [way]: B })).accountId).toBe(B);
  });

  test("is not passed over for the only account", async () => {
    standIn.logins.set(TOKEN, memberLogin({ [A]: "Production" }));
    const { accountId, accountIdError } = await lookUp({ [way]: C });
    expect(accountId).toBeNull();
    expectMentions(accountIdError, [C, way]);
    expectOmits(accountIdError, ["none is named"]);
  });
});

test.each([`${B}\u200b`, `\u202a"${B}"\u202c`, "Sta\u00adging\u2060", "Staging\ufe0f\u00a0"])(
  "invisible characters are ignored in %j",
  async (value) => expect((await lookUp({ CLOUDFLARE_ACCOUNT_ID: value })).accountId).toBe(B),
);

test("and in an account's own name", async () => {
  standIn.logins.set(TOKEN, memberLogin({ [A]: "Production", [B]: "Team\u200d\u2764\ufe0f" }));
  expect((await lookUp({ account: "Team\u200d\u2764\ufe0f" })).accountId).toBe(B);
});

test("an empty cloudflare:accountId names none", async () => {
  const given = { "cloudflare:accountId": "", CLOUDFLARE_DEFAULT_ACCOUNT_ID: B };
  expect((await lookUp(given)).accountId).toBe(B);
});

test.each(["accountId", "Account", "apiToken"])(
  "the key cloudflare-user:%s is an error",
  async (name) => {
    const key = `cloudflare-user:${name}`;
    const { kind, message } = await errorOf(lookUp({ [key]: TOKEN }));
    expect([kind, standIn.requests]).toEqual(["config", []]);
    expectMentions(message, [`"${key}"`, "cloudflare-user:account,"]);
    expectOmits(message, [TOKEN]);
  },
);

test.each(["lockAccounts", "timeoutSeconds", "maxRetries"])(
  "the key cloudflare-user:%s is said to be an argument",
  async (name) => {
    const { message } = await errorOf(lookUp({ [`cloudflare-user:${name}`]: "false" }));
    expectMentions(message, [`${name} is an argument`, `pulumi config rm cloudflare-user:${name}`]);
    expectOmits(message, ["Rename"]);
  },
);

test("except in a project of that name, whose own keys they are", async () => {
  await mockStack(() => ({}), { project: "cloudflare-user" });
  expect((await lookUp({ account: B, "cloudflare-user:domain": "example.com" })).accountId).toBe(B);
});

describe("where two variables name an account", () => {
  const [FIRST, SECOND] = ["CLOUDFLARE_ACCOUNT_ID", "CLOUDFLARE_DEFAULT_ACCOUNT_ID"];
  const both = (first, second) => ({ [FIRST]: first, [SECOND]: second });
  afterEach(() => jest.restoreAllMocks());

  test.each([
    [
      "two ids",
      both(A, B),
      {},
      [`${FIRST} chose Cloudflare account ${A}, but ${SECOND} names "${B}"`],
    ],
    ["two names", both("Production", "Staging"), {}, [`${SECOND} names "Staging"`]],
    ["the older variable", { [FIRST]: A, CF_ACCOUNT_ID: C }, {}, [`CF_ACCOUNT_ID names "${C}"`]],
    ["something private", both(A, `${EMAIL} ${TOKEN}`), {}, ['"***@example.com [redacted]"']],
    ["one id in two spellings", both(A, ` "${A.toUpperCase()}"`), {}, []],
    ["an id and its name", both(A, "production"), {}, []],
    ["a name and its id", both("Production", A), {}, []],
    ["an empty one", both(A, ""), {}, []],
    ["two that an argument overrides", both(A, B), { account: A }, []],
    ["a name that an account's token cannot see", both(A, "Shop"), { apiToken: ACCOUNT_TOKEN }, []],
    ["another id than that token's", both(A, B), { apiToken: ACCOUNT_TOKEN }, [B]],
  ])("the provider's warnings for %s", async (_, env, args, warnings) => {
    const printed = jest.spyOn(console, "error").mockImplementation();
    standIn.logins.set(ACCOUNT_TOKEN, accountLogin(A));
    Object.assign(process.env, env);
    const provider = createProvider();
    for (const id of ["first", "second"])
      await provider.read(id, { settings: { args, config: {} } });
    expect(printed.mock.calls.flat()).toEqual(
      warnings.map((words) => expect.stringContaining(words)),
    );
  });

  test("the command warns on standard error, and passes", async () => {
    expect(await runCommand(["check"], { ...process.env, ...both(A, B) })).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(`^Warning: ${FIRST} .*${A}.*${SECOND} .*${B}`),
    });
  });
});
