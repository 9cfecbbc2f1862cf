import * as pulumi from "@pulumi/pulumi";
import { getCloudflareUser } from "../../provider";
import { TOKEN } from "../../tools/standIn/server";
import {
  A,
  B,
  C,
  errorOf,
  expectMentions,
  expectOmits,
  memberLogin,
  useStandIn,
} from "../support/cloudflare";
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
    expectOmits(accountIdError, ["name one"]);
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

test("except in a project of that name, whose own keys they are", async () => {
  await mockStack(() => ({}), { project: "cloudflare-user" });
  expect((await lookUp({ account: B, "cloudflare-user:domain": "example.com" })).accountId).toBe(B);
});
