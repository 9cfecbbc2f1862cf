import {
  accountsPage,
  failure,
  success,
  TOKEN_ID,
  USER_ID,
  wireToken,
} from "../../tools/standIn/wire";
import { A, ACCOUNT_TOKEN, B, EMAIL, KEY } from "../support/cloudflare";
import { testWireCases } from "../support/wireCases";

const prefixed = { CLOUDFLARE_API_TOKEN: ACCOUNT_TOKEN };
const named = (account) => ({ ...prefixed, CLOUDFLARE_ACCOUNT_ID: account });
const noUser = [failure(403, 9109, "Valid user-level authentication not found")];
const production = { id: A, name: "Production" };
const own = [accountsPage([production])];
const empty = [accountsPage([])];
const zonesOf = (...accounts) => [accountsPage(accounts.map((account) => ({ account })))];
const verified = (changes = {}) => ({ [A]: [success(wireToken(changes))] });
const notPermitted = failure(403, 9109, "Unauthorized to access requested resource");
const dead = failure(403, 9109, "Invalid access token");
const lockedOut = failure(429, 10502, "Too many authentication failures");

const inMinutes = (minutes) => new Date(Date.now() + minutes * 60_000).toISOString();

describe("whose a token is", () =>
  testWireCases([
    {
      name: "a user's token still costs one request",
      result: { id: USER_ID, credentialOwner: "user" },
      requestsInAll: 1,
    },
    {
      name: "an account's token without a prefix",
      user: noUser,
      accounts: own,
      verify: verified(),
      result: {
        id: TOKEN_ID,
        accountId: A,
        credentialKind: "api-token",
        credentialOwner: "account",
        organizations: null,
        betas: null,
        suspended: null,
        email: null,
      },
      requests: { user: 1, accounts: 1, zones: 0 },
    },
    {
      name: "a prefixed token and an account id cost one request",
      env: named(A.toUpperCase()),
      verify: verified(),
      result: { id: TOKEN_ID, accountId: A },
      requestsInAll: 1,
    },
    {
      name: "a key is never an account's",
      env: { CLOUDFLARE_API_KEY: KEY, CLOUDFLARE_EMAIL: EMAIL },
      user: noUser,
      error: "auth",
      requestsInAll: 1,
    },
  ]));

describe("its account", () =>
  testWireCases(
    [
      {
        name: "a narrow token's account is found through its zones",
        accounts: empty,
        zones: zonesOf(production, production),
        result: { accountId: A },
      },
      ...[notPermitted, failure(403, 10000, "Authentication error"), failure(400, 1001, "No")].map(
        (refusal) => ({
          name: `and where the list is refused with ${refusal.json.errors[0].code}`,
          accounts: [refusal],
          zones: zonesOf(production),
          result: { accountId: A },
        }),
      ),
      {
        name: "a list that repeats its first page for ever",
        accounts: [success([production])],
        result: { accountId: A },
        requests: { accounts: 2 },
      },
      {
        name: "its own name",
        env: named(" production"),
        accounts: own,
        result: { accountId: A },
      },
      {
        name: "a name that is not the token's account",
        env: named("Staging"),
        accounts: own,
        result: { id: TOKEN_ID, accountId: null },
        mentions: ["Staging", A, "CLOUDFLARE_ACCOUNT_ID"],
        omits: ["user", "invitation"],
      },
      ...[
        { name: "a token that lists nothing", accounts: empty, zones: empty },
        { name: "a token that may list nothing", accounts: [notPermitted], zones: [notPermitted] },
        { name: "a token with two accounts", accounts: [accountsPage([production, { id: B }])] },
        { name: "zones of two accounts", accounts: empty, zones: zonesOf(production, { id: B }) },
        { name: "a zone without an account", accounts: empty, zones: zonesOf(production, null) },
        { name: "a name alone", env: named("Production"), accounts: empty, zones: empty },
      ].map((wireCase) => ({
        ...wireCase,
        name: `${wireCase.name} needs the account's id`,
        error: "auth",
        mentions: ["account's id", "CLOUDFLARE_ACCOUNT_ID"],
      })),
      ...[
        {
          name: "a dead token",
          accounts: [dead],
          mentions: ["Invalid access token"],
          requestsInAll: 1,
        },
        { name: "a locked-out one", accounts: [lockedOut], mentions: ["locked"], requestsInAll: 1 },
        {
          name: "one that dies meanwhile",
          accounts: empty,
          zones: [dead],
          mentions: ["revoked"],
          requestsInAll: 2,
        },
      ].map((wireCase) => ({
        ...wireCase,
        name: `${wireCase.name} is not sent again`,
        error: "auth",
        omits: ["User Details Read", "My Profile"],
      })),
      ...[
        ["an outage", { status: 503, text: "upstream connect error" }, "unavailable"],
        ["a rate limit", failure(400, 971, "Please wait"), "rate-limit"],
        ["a firewall page", { status: 403, text: "<html>" }, "response"],
      ].flatMap(([what, reply, error]) =>
        [
          { name: `${what} is not taken for an empty list`, accounts: [reply], requestsInAll: 1 },
          { name: `nor for no zones: ${what}`, accounts: empty, zones: [reply], requestsInAll: 2 },
        ].map((wireCase) => ({ ...wireCase, args: { maxRetries: 0 }, error })),
      ),
    ].map((wireCase) => ({ env: prefixed, verify: verified(), ...wireCase })),
  ));

describe("its proof", () =>
  testWireCases(
    [
      ...[
        failure(401, 1000, "Invalid API Token"),
        notPermitted,
        failure(404, 7003, "No route"),
      ].map((refusal) => ({
        name: `the id of another account, refused with ${refusal.json.errors[0].code}`,
        env: named(B),
        verify: { [B]: [refusal] },
        error: "auth",
        mentions: [B, "CLOUDFLARE_ACCOUNT_ID"],
      })),
      ...[
        [
          "an expired token verifies with success",
          { status: "expired", expires_on: "2024-03-01T23:59:59Z" },
          "expired on 2024-03-01",
        ],
        [
          "an active one can be past its date",
          { expires_on: "2024-03-01T23:59:59+13:00" },
          "expired on 2024-03-01",
        ],
        ["an expired one can have no date", { status: "expired" }, "is expired"],
        [
          "a disabled one",
          { status: "disabled", expires_on: "2099-01-01T00:00:00Z" },
          "is disabled",
        ],
        ["an unknown status that echoes the token", { status: ACCOUNT_TOKEN }, "is [redacted]"],
        [
          "a token that is not valid yet says active",
          { not_before: "2099-01-01T00:00:00Z" },
          "before 2099-01-01",
        ],
      ].map(([name, token, cause]) => ({
        name,
        verify: verified(token),
        error: "auth",
        mentions: [cause],
      })),
      ...[
        ["a start that is five seconds ahead of this clock", { not_before: inMinutes(5 / 60) }],
        ["a start that is five minutes ahead", { not_before: inMinutes(5) }],
        ["an end that is five minutes behind", { expires_on: inMinutes(-5) }],
      ].map(([name, token]) => ({
        name: `${name} refuses no active token`,
        verify: verified(token),
        result: { accountId: A },
      })),
      {
        name: "a start that is really ahead is waited for or changed",
        verify: verified({ not_before: inMinutes(20) }),
        error: "auth",
        mentions: ["not valid before", "wait", "start date"],
        omits: ["replace"],
      },
      ...[
        ["an end that is really behind", { expires_on: inMinutes(-11) }],
        [
          "Cloudflare's word, whatever this clock says",
          { status: "expired", expires_on: inMinutes(1) },
        ],
      ].map(([name, token]) => ({
        name: `a token has expired by ${name}`,
        verify: verified(token),
        error: "auth",
        mentions: ["expired on"],
      })),
      {
        name: "a missing permission is no mistyped token",
        verify: { [A]: [failure(403, 10000, "Forbidden")] },
        error: "auth",
        mentions: ["lacks a permission"],
        omits: ["mistyped"],
      },
      {
        name: "a date that cannot be read is not taken for none",
        verify: verified({ expires_on: "yesterday" }),
        error: "response",
      },
      {
        name: "a token within its dates",
        verify: verified({
          not_before: "2020-01-01T00:00:00Z",
          expires_on: "2099-01-01T00:00:00.5Z",
        }),
        result: { accountId: A },
      },
    ].map((wireCase) => ({ env: named(A), requestsInAll: 1, ...wireCase })),
  ));
