import { getCloudflareUser } from "../../provider";
import { TOKEN } from "../../tools/standIn/server";
import { accountsPage, failure, USER_ID, wireOrganization as org } from "../../tools/standIn/wire";
import { A, B, EMAIL, errorOf, exposed, KEY, userReply, useStandIn } from "../support/cloudflare";
import { testWireCases } from "../support/wireCases";

const malformed = [
  failure(400, 6003, "Invalid request headers", {
    error_chain: [{ code: 6111, message: "Invalid format for Authorization header" }],
  }),
];
const several = {
  user: [userReply({ organizations: [org(A, "Production"), org(B, "Staging")] })],
  accounts: [accountsPage([])],
  result: { accountId: null },
};

describe("a variable that is set but empty is called that", () =>
  testWireCases([
    {
      name: "a CI secret that resolved to nothing",
      env: { CLOUDFLARE_API_TOKEN: "" },
      error: "config",
      mentions: ["CLOUDFLARE_API_TOKEN is set but empty", "fork"],
    },
    {
      name: "a key of white space",
      env: { CF_API_KEY: " \n" },
      error: "config",
      mentions: ["CF_API_KEY is set but empty"],
    },
    {
      name: "a key's address",
      env: { CLOUDFLARE_API_KEY: KEY, CLOUDFLARE_EMAIL: '""' },
      error: "config",
      mentions: ["CLOUDFLARE_EMAIL is set but empty"],
    },
    {
      name: "an account, where one is needed",
      env: { CLOUDFLARE_API_TOKEN: TOKEN, CLOUDFLARE_ACCOUNT_ID: "" },
      ...several,
      mentions: ["CLOUDFLARE_ACCOUNT_ID is set but empty"],
    },
  ]));

describe("a reference that nothing expanded is called that", () =>
  testWireCases([
    ...["op://vault/item/field", "${CF_TOKEN}", "$(CF_TOKEN)", "$CF_TOKEN", "%CF_TOKEN%"].map(
      (value) => ({
        name: `the refused token ${value}`,
        env: { CLOUDFLARE_API_TOKEN: value },
        user: malformed,
        error: "auth",
        mentions: ["CLOUDFLARE_API_TOKEN looks like a reference"],
        omits: [value],
      }),
    ),
    {
      name: "a token that cannot be sent",
      args: { apiToken: "${{ secrets.CF_TOKEN }}" },
      error: "config",
      mentions: ["apiToken argument looks like a reference"],
    },
    {
      name: "a key's address",
      env: { CLOUDFLARE_API_KEY: KEY, CLOUDFLARE_EMAIL: "${EMAIL}" },
      user: [failure(403, 9103, "Unknown X-Auth-Key or X-Auth-Email")],
      error: "auth",
      mentions: ["CLOUDFLARE_EMAIL looks like a reference"],
    },
    { name: "a base URL", args: { baseUrl: "$(URL)" }, error: "config", mentions: ["reference"] },
    { name: "an account", args: { account: "${ACCOUNT}" }, ...several, mentions: ["reference"] },
    {
      name: "one that a gateway fills in is sent as it is",
      args: { apiToken: "op://vault/item/field" },
      headers: { authorization: "Bearer op://vault/item/field" },
      result: { id: USER_ID },
    },
    { name: "an ordinary token is not", user: malformed, error: "auth", omits: ["reference"] },
  ]));

describe("a token in the key's variable is pointed to the token's", () =>
  testWireCases(
    [
      {
        name: "a token where the key belongs",
        env: { CLOUDFLARE_API_KEY: "cfut_test-token" },
        error: "config",
        omits: ["e-mail"],
      },
      { name: "one without a prefix", env: { CLOUDFLARE_API_KEY: TOKEN }, error: "config" },
      {
        name: "one with an address",
        env: { CLOUDFLARE_API_KEY: "cfat_test-token", CLOUDFLARE_EMAIL: EMAIL },
        user: [failure(403, 9103, "Unknown X-Auth-Key or X-Auth-Email")],
        error: "auth",
        requests: { user: 1, accounts: 0 },
      },
    ].map((wireCase) => ({ ...wireCase, mentions: ["CLOUDFLARE_API_TOKEN"] })),
  ));

describe("a failure names a base URL that was set, and its host", () =>
  testWireCases(
    [
      [
        "a base URL that an app set for itself",
        { text: "<html>Welcome</html>" },
        "response",
        "not JSON",
      ],
      ["another API", { json: { hello: "world" } }, "response", "not the API's"],
      ["a refusal", malformed[0], "auth", "refused"],
      ["a gateway's page", { status: 502, text: "Bad gateway" }, "unavailable", "not JSON"],
      ["a dropped connection", { fault: "hang-up" }, "unavailable", "Could not reach"],
    ].map(([name, reply, error, cause]) => ({
      name,
      args: { maxRetries: 0 },
      user: [reply],
      error,
      mentions: [cause, "from CLOUDFLARE_BASE_URL leads to 127.0.0.1:"],
    })),
  ));

describe("an expected failure", () => {
  const standIn = useStandIn();

  // On Node 20, Pulumi takes a minute over the frames of an error that is thrown in an apply.
  test.each([[malformed], [[{ fault: "hang-up" }]]])("has no stack frames %#", async (replies) => {
    standIn.script.user = replies;
    const error = await errorOf(getCloudflareUser({ maxRetries: 0 }));
    expect(error.stack).toContain(error.message);
    expect(exposed(error)).not.toMatch(/^\s+at /m);
  });
});
