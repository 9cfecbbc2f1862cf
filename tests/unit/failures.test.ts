import { getCloudflareUser } from "../../provider";
import { TOKEN } from "../../tools/standIn/server";
import { edgeFailure, failure, USER_ID } from "../../tools/standIn/wire";
import { EMAIL, errorOf, KEY, userReply, useStandIn } from "../support/cloudflare";
import { testWireCases } from "../support/wireCases";

const keyEnv = { CLOUDFLARE_API_KEY: KEY, CLOUDFLARE_EMAIL: EMAIL };
const chained = (code, message) =>
  failure(400, 6003, "Invalid request headers", { error_chain: [{ code, message }] });
const limited = (retryAfter) => ({
  ...failure(429, 10429, "Rate limited. Please wait and consider throttling your request speed"),
  headers: { "retry-after": retryAfter },
});
const once = (error, cases) =>
  cases.map((wireCase) => ({ ...wireCase, error, requests: { user: 1 } }));

describe("a refused credential is sent once", () =>
  testWireCases(
    once("auth", [
      {
        name: "a token without the permission",
        user: [failure(403, 9109, "Unauthorized to access requested resource")],
        mentions: ["Add User Details Read"],
      },
      {
        name: "the newer form of a missing permission",
        user: [failure(403, 10000, "Forbidden", { documentation_url: "https://example.com/user" })],
        mentions: ["Add User Details Read"],
        omits: ["mistyped"],
      },
      {
        name: "the same for a key",
        env: keyEnv,
        user: [failure(403, 10000, "Forbidden")],
        mentions: ["lacks a permission"],
        omits: ["key is current"],
      },
      {
        name: "a revoked token, with the ray id",
        user: [
          {
            ...failure(403, 9109, "Invalid access token"),
            headers: { "cf-ray": "8f00aa11bb22cc33-AKL" },
          },
        ],
        mentions: [
          "Invalid access token",
          "CLOUDFLARE_API_TOKEN",
          "8f00aa11bb22cc33-AKL",
          "revoked",
        ],
      },
      {
        name: "an OAuth token that lacks a scope",
        env: { CLOUDFLARE_API_TOKEN: `cfoat_${TOKEN}` },
        user: [failure(403, 9109, "Unauthorized to access requested resource")],
        mentions: ["user:read"],
        omits: ["wrangler", "My Profile"],
      },
      {
        name: "a stale token from wrangler login",
        env: { CLOUDFLARE_API_TOKEN: `cfoat_${TOKEN}` },
        user: [failure(403, 9109, "Invalid access token")],
        mentions: [
          "export CLOUDFLARE_API_TOKEN=$(env -u CLOUDFLARE_API_TOKEN",
          "wrangler auth token --json",
          "pnpm dlx",
        ],
        omits: ["My Profile"],
      },
      {
        name: "a token with an IP filter",
        user: [failure(403, 9109, "Cannot use the access token from location: 192.0.2.7")],
        mentions: ["192.0.2.7", "IP filter"],
      },
      {
        name: "a token given as the key: the cause is in the chain",
        env: keyEnv,
        user: [chained(6103, "Invalid format for X-Auth-Key header")],
        mentions: ["6103", "CLOUDFLARE_API_KEY", "goes in apiToken"],
      },
      {
        name: "a key given as the token",
        user: [chained(6111, "Invalid format for Authorization header")],
        mentions: ["6111", "goes in apiKey"],
      },
      {
        name: "a malformed e-mail",
        env: keyEnv,
        user: [chained(6102, "Invalid format for X-Auth-Email header")],
        mentions: ["malformed"],
      },
      {
        name: "an unknown key, echoed with its e-mail",
        env: keyEnv,
        user: [failure(403, 9103, `Unknown ${KEY} or ${EMAIL}`)],
        mentions: ["key is current"],
        omits: [EMAIL],
      },
      {
        name: "the short error form",
        user: [
          {
            status: 401,
            json: { success: false, errors: [{ code: 10000, message: "Authentication error" }] },
          },
        ],
        mentions: ["10000", "mistyped", "User Details Read"],
      },
      {
        name: "a lock-out is not retried, whatever its status",
        user: [failure(429, 10502, "Too many authentication failures. Please try again later.")],
        mentions: ["10502", "locked"],
      },
      {
        name: "a lock-out under the general code",
        user: [failure(503, 9109, "Max auth failures reached")],
        mentions: ["locked"],
      },
      ...[1000, 9106, 9107, 10001].map((code) => ({
        name: `code ${code} with status 200`,
        user: [failure(200, code, "Refused")],
      })),
      {
        name: "odd entries do not hide the refusal",
        user: [
          {
            status: 403,
            json: {
              success: false,
              errors: [null, "x", { code: 9109, message: 5, source: 1, error_chain: 2 }],
            },
          },
        ],
      },
      {
        name: "a server that echoes the token",
        user: [failure(400, 6003, "Invalid request headers: Bearer test-token")],
        mentions: ["6003"],
      },
      {
        name: "a token echoed in every other place",
        user: [
          {
            ...failure(400, 6003, "No", {
              documentation_url: `https://example.com/${TOKEN}`,
              source: { pointer: TOKEN },
              error_chain: [{ code: 1, message: TOKEN }],
            }),
            headers: { "cf-ray": TOKEN },
          },
        ],
      },
      {
        name: "a token echoed across the point where text is cut",
        user: [failure(400, 6003, `${"x".repeat(194)}${TOKEN}`)],
        omits: ["test-t"],
      },
      {
        name: "a token echoed in a URL's spelling",
        args: { apiToken: "ab+cd/ef" },
        user: [failure(400, 6003, "at ab%2Bcd%2Fef")],
        omits: ["cd%2Fef"],
      },
    ]),
  ));

describe("an unusable answer is not retried", () =>
  testWireCases(
    once("response", [
      {
        name: "a firewall page is not blamed on the token",
        user: [
          {
            status: 403,
            headers: {
              "content-type": "text/html",
              "cf-mitigated": "challenge",
              "cf-ray": "8f00aa11bb22cc34-AKL",
            },
            text: "<html><h1>Sorry, you have been blocked</h1></html>",
          },
        ],
        mentions: ["403", "8f00aa11bb22cc34-AKL", "firewall"],
        omits: ["<html>"],
      },
      {
        name: "a block that comes as JSON names its code, title and ray id",
        user: [edgeFailure(403, 1010, "Access denied")],
        mentions: ["firewall", "1010 Access denied", "cf-ray 8f00aa11bb22cc33"],
        omits: ["base URL and"],
      },
      {
        name: "the edge's text stays one short line, without the credential or an address",
        user: [
          edgeFailure(403, 1020, `${TOKEN} ${EMAIL}\r\n\u001b${"z".repeat(9000)}`, {
            ray_id: `${TOKEN}\n${"y".repeat(9000)}`,
            detail: TOKEN,
          }),
        ],
        mentions: ["1020 [redacted] ***@example.com z", "cf-ray [redacted] y"],
        omits: [EMAIL, "\u001b", "z".repeat(200), "y".repeat(200)],
      },
      {
        name: "odd fields do not hide the block",
        user: [
          { status: 403, json: { cloudflare_error: true, error_code: "x", title: 5, ray_id: [] } },
        ],
        mentions: ["firewall"],
      },
      {
        name: "a redirect is not followed",
        user: [{ status: 302, headers: { location: "/client/v4/user" } }, userReply()],
        mentions: ["302", "redirected"],
      },
      {
        name: "a user under an error status",
        user: [{ ...userReply(), status: 404 }],
        mentions: ["404"],
      },
      {
        name: "a page that is not the API",
        user: [{ text: "<html>Sign in to the guest network</html>" }],
        mentions: ["base URL"],
      },
      {
        name: "server text stays one short plain line",
        user: [failure(400, 7003, `a\u001b[2J\r\n::error::b\u0085${"z".repeat(9000)}`)],
        mentions: ["7003 a [2J ::error::b z"],
        omits: ["\u001b", "z".repeat(200)],
      },
      {
        name: "an error chain of great depth",
        user: [
          {
            status: 400,
            text: `{"success":false,"errors":${'[{"code":1,"error_chain":'.repeat(40_000)}[]${"}]".repeat(40_000)}}`,
          },
        ],
      },
    ]),
  ));

describe("passing trouble is retried", () =>
  testWireCases([
    {
      name: "a five-minute block fails at once",
      user: [limited("300")],
      error: "rate-limit",
      mentions: ["300"],
      requests: { user: 1 },
    },
    {
      name: "so does one that is given as a date",
      user: [limited("Fri, 01 Jan 2100 00:00:00 GMT")],
      error: "rate-limit",
      requests: { user: 1 },
    },
    {
      name: "a rate limit sent with status 200",
      user: [
        failure(200, 971, "Please wait and consider throttling your request speed"),
        userReply(),
      ],
      result: { id: USER_ID },
      requests: { user: 2 },
    },
    {
      name: "a gateway page, a dropped connection, then the answer",
      user: [
        {
          status: 522,
          headers: { "content-type": "text/html" },
          text: "<html><title>Connection timed out</title></html>",
        },
        { fault: "hang-up" },
        userReply(),
      ],
      result: { id: USER_ID },
      requests: { user: 3 },
    },
    {
      name: "a request time-out from the server",
      user: [{ status: 408 }, userReply()],
      result: { id: USER_ID },
      requests: { user: 2 },
    },
    {
      name: "retries run out",
      args: { maxRetries: 1 },
      user: [{ status: 504, text: "upstream request timeout" }],
      error: "unavailable",
      mentions: ["504"],
      requests: { user: 2 },
    },
    {
      name: "a body that never ends",
      args: { timeoutSeconds: 1, maxRetries: 0 },
      user: [{ text: '{"success":true,', fault: "stall" }],
      error: "unavailable",
      mentions: ["timeoutSeconds"],
      requests: { user: 1 },
    },
  ]));

describe("an error's details", () => {
  const standIn = useStandIn();

  test("are in its properties and its message", async () => {
    const link = "https://example.com/7003";
    const extra = {
      documentation_url: link,
      source: { pointer: "/x" },
      error_chain: [{ code: 7, message: "Deeper" }],
    };
    standIn.script.user = [failure(400, 7003, "No route", extra)];
    const error = await errorOf(getCloudflareUser());
    expect(error).toMatchObject({
      name: "CloudflareUserError",
      status: 400,
      errors: [
        { code: 7003, message: "No route", documentationUrl: link, pointer: "/x" },
        { code: 7, message: "Deeper" },
      ],
    });
    expect(error.message).toContain(`(HTTP 400, 7003 No route at /x see ${link}, 7 Deeper)`);
  });
});
