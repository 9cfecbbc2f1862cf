import * as pulumi from "@pulumi/pulumi";
import { getCloudflareUser } from "../../provider";
import { resolveSettings } from "../../provider/cloudflare/settings/resolve";
import { TOKEN } from "../../tools/standIn/server";
import { USER_ID } from "../../tools/standIn/wire";
import { EMAIL, errorOf, KEY, useStandIn } from "../support/cloudflare";
import { testWireCases } from "../support/wireCases";

const bearer = (token = TOKEN) => ({ authorization: `Bearer ${token}` });
const keyPair = (key = KEY) => ({ "x-auth-key": key, "x-auth-email": EMAIL });
const keyEnv = { CLOUDFLARE_API_KEY: KEY, CLOUDFLARE_EMAIL: EMAIL };
const LONG_KEY = `cfk_${"aB".repeat(24)}`;

describe("which credential is sent", () =>
  testWireCases([
    { name: "API token", result: { credentialKind: "api-token" }, headers: bearer() },
    {
      name: "Global API key and e-mail",
      env: keyEnv,
      result: { credentialKind: "global-api-key" },
      headers: keyPair(),
    },
    {
      name: "a key of the newer, longer form",
      env: { ...keyEnv, CLOUDFLARE_API_KEY: LONG_KEY },
      headers: keyPair(LONG_KEY),
    },
    {
      name: "a stray key without an e-mail does not hide the token",
      env: { CLOUDFLARE_API_TOKEN: TOKEN, CLOUDFLARE_API_KEY: KEY },
      headers: bearer(),
    },
    {
      name: "a complete key beside a token is the one other tools deploy with",
      env: { CLOUDFLARE_API_TOKEN: TOKEN, ...keyEnv },
      result: { credentialKind: "global-api-key" },
      headers: keyPair(),
    },
    {
      name: "an old CF_ key does not beat the token that Pulumi deploys with",
      env: { CLOUDFLARE_API_TOKEN: TOKEN, CF_API_KEY: KEY, CF_EMAIL: "bob@example.com" },
      headers: bearer(),
    },
    {
      name: "nor does a key whose address has only a CF_ name",
      env: { CLOUDFLARE_API_TOKEN: TOKEN, CLOUDFLARE_API_KEY: KEY, CF_EMAIL: EMAIL },
      headers: bearer(),
    },
    {
      name: "a CF_ key still beats a CF_ token",
      env: { CF_API_TOKEN: TOKEN, CF_API_KEY: KEY, CF_EMAIL: EMAIL },
      headers: keyPair(),
    },
    {
      name: "an argument beats the whole environment",
      env: keyEnv,
      args: { apiToken: "argument-token" },
      headers: bearer("argument-token"),
    },
    {
      name: "a key takes its e-mail from another layer",
      env: { CF_EMAIL: EMAIL },
      args: { apiKey: KEY },
      headers: keyPair(),
    },
    {
      name: "an empty variable counts as unset",
      env: { CLOUDFLARE_API_TOKEN: "", CF_API_TOKEN: "older-name" },
      headers: bearer("older-name"),
    },
    {
      name: "a broken variable that is not used does no harm",
      env: { CLOUDFLARE_API_TOKEN: "a…z" },
      args: { apiToken: TOKEN },
      headers: bearer(),
    },
    {
      name: "a token pasted with quotes and a line end",
      env: { CLOUDFLARE_API_TOKEN: '"test-token"\r\n' },
      headers: bearer(),
    },
    ...[
      "\uFEFFtest-token",
      "Bearer test-token",
      "'bearer  test-token'",
      'Bearer "test-token"',
      "“test-token”",
    ].map((apiToken) => ({
      name: `a token pasted as ${JSON.stringify(apiToken)}`,
      args: { apiToken },
      headers: bearer(),
    })),
    {
      name: "wrangler's name for the base URL, with a trailing slash",
      env: { CLOUDFLARE_API_TOKEN: TOKEN, CLOUDFLARE_API_BASE_URL: "{base}/" },
      result: { id: USER_ID },
    },
    {
      name: "a time limit too long for a timer",
      args: { timeoutSeconds: 1e12 },
      result: { id: USER_ID },
    },
  ]));

describe("unusable settings send nothing", () =>
  testWireCases(
    [
      {
        name: "an empty argument does not fall back to another identity",
        args: { apiToken: "" },
        mentions: ["apiToken"],
      },
      { name: "nor does a null one", args: { apiToken: null }, mentions: ["apiToken"] },
      {
        name: "nor does the word Bearer alone",
        args: { apiToken: "Bearer " },
        mentions: ["apiToken", "empty"],
      },
      {
        name: "nor does a key without an e-mail",
        args: { apiKey: KEY },
        mentions: ["apiKey", "email"],
      },
      { name: "an empty account", args: { account: "  " }, mentions: ["account", "empty"] },
      {
        name: "a token pasted with an ellipsis",
        env: { CLOUDFLARE_API_TOKEN: "abcdef…uvwxyz" },
        mentions: ["CLOUDFLARE_API_TOKEN"],
        omits: ["abcdef"],
      },
      {
        name: "a token of two lines",
        args: { apiToken: "abcdef\r\nx-evil: 1" },
        omits: ["abcdef"],
      },
      {
        name: "an e-mail of two lines",
        env: { ...keyEnv, CLOUDFLARE_EMAIL: `${EMAIL}\nx` },
        mentions: ["CLOUDFLARE_EMAIL"],
        omits: [EMAIL],
      },
      {
        name: "no credentials",
        env: {},
        mentions: ["CLOUDFLARE_API_TOKEN", "cloudflare:apiToken"],
      },
      {
        name: "a key without its e-mail",
        env: { CLOUDFLARE_API_KEY: KEY },
        mentions: ["CLOUDFLARE_EMAIL"],
      },
      {
        name: "a misspelt argument",
        args: { accountId: "x" },
        mentions: ['"accountId"', "account,"],
      },
      { name: "a token in place of the arguments", args: TOKEN, mentions: ["plain object"] },
      {
        name: "a promise in place of the arguments",
        args: Promise.resolve({}),
        mentions: ["plain object"],
      },
      ...[0, -1, NaN, "30"].map((timeoutSeconds) => ({
        name: `timeoutSeconds ${timeoutSeconds}`,
        args: { timeoutSeconds },
        mentions: ["timeoutSeconds"],
      })),
      ...[-1, 1.5, Infinity].map((maxRetries) => ({
        name: `maxRetries ${maxRetries}`,
        args: { maxRetries },
        mentions: ["maxRetries"],
      })),
    ].map((wireCase) => ({ ...wireCase, error: "config" })),
  ));

describe("layers", () => {
  const standIn = useStandIn();
  afterEach(() => pulumi.runtime.setAllConfig({}));

  test("stack config beats the environment, and an argument beats both", async () => {
    pulumi.runtime.setAllConfig({ "cloudflare:apiToken": "config-token" });
    const fromConfig = await errorOf(getCloudflareUser());
    const fromArgument = await errorOf(getCloudflareUser({ apiToken: "argument-token" }));
    expect(fromConfig.message).toContain("from stack config cloudflare:apiToken");
    expect(fromArgument.message).toContain("from the apiToken argument");
    expect(standIn.requests.map(({ headers }) => headers.authorization)).toEqual([
      "Bearer config-token",
      "Bearer argument-token",
    ]);
  });

  test("an empty config value does not fall back to the environment", async () => {
    pulumi.runtime.setAllConfig({ "cloudflare:apiToken": "" });
    expect(await errorOf(getCloudflareUser())).toMatchObject({ kind: "config" });
    expect(standIn.requests).toEqual([]);
  });

  test("the environment is read at each call, and nothing is cached", async () => {
    await getCloudflareUser();
    process.env.CLOUDFLARE_API_TOKEN = "rotated-token";
    expect(await errorOf(getCloudflareUser())).toMatchObject({ kind: "auth" });
  });

  // These stop short of a request, so that even a broken guard could not reach another host.
  test("the defaults", () => {
    delete process.env.CLOUDFLARE_BASE_URL;
    expect(resolveSettings({}, {})).toMatchObject({
      baseUrl: "https://api.cloudflare.com/client/v4",
      timeoutSeconds: 30,
      maxRetries: 3,
    });
  });

  test.each([
    "http://localhost:1/v4",
    "http://127.8.0.1",
    "http://[::1]:1",
    "https://gateway.invalid/v4",
  ])("the base URL %s is accepted", (baseUrl) => {
    expect(resolveSettings({ baseUrl }, {}).baseUrl).toBe(baseUrl);
  });

  test.each([
    "http://gateway.invalid",
    "http://127.0.0.1.gateway.invalid",
    "http://localhost.gateway.invalid",
    "ftp://localhost",
    "gateway.invalid/v4",
    "https://me:hunter2@gateway.invalid",
    "https://gateway.invalid/?key=hunter2",
  ])("the base URL %s is refused and not quoted", (baseUrl) => {
    expect(() => resolveSettings({ baseUrl }, {})).toThrow(
      expect.objectContaining({
        kind: "config",
        message: expect.not.stringMatching(/gateway|hunter2/),
      }),
    );
  });
});
