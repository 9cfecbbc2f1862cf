import { unknownStringValue as unknown } from "@pulumi/policy/proxy";
import { fingerprint } from "../../provider/cloudflare/settings/credential";
import { isolatedEnv } from "../../tools/process";
import { EMAIL, expectOmits, KEY } from "../support/cloudflare";
import { IDENTITY, violationsOfStack, SOUND } from "../support/policies";

const original = process.env;
afterEach(() => (process.env = original));

const record = (credentialFingerprint) => ({
  type: IDENTITY,
  props: { ...SOUND, credentialFingerprint },
});
const READ = fingerprint({ kind: "api-token", value: "read-token" });
const bucket = (name, props) => ({
  type: "cloudflare:index/r2Bucket:R2Bucket",
  props: {},
  provider: { type: "pulumi:providers:cloudflare", urn: name, name, props },
});
const keyEnv = { CLOUDFLARE_API_KEY: KEY, CLOUDFLARE_EMAIL: EMAIL };
const tokenEnv = (value) => ({ CLOUDFLARE_API_TOKEN: value });

function violations(env, ...resources) {
  process.env = { ...isolatedEnv(), ...env };
  const found = violationsOfStack("deploying-credential", resources);
  expectOmits(found.join(), ["read-token", "other-token", KEY, EMAIL, READ]);
  return found;
}

test.each([
  ["its own token", { apiToken: "read-token" }, tokenEnv("other-token")],
  ["the environment's, beside an empty one of its own", { apiToken: "" }, tokenEnv("read-token")],
  ["a token beside CF_ names", {}, { ...tokenEnv("read-token"), CF_API_KEY: KEY, CF_EMAIL: EMAIL }],
  [
    "a token beside a key with no address",
    {},
    { ...tokenEnv("read-token"), CLOUDFLARE_API_KEY: KEY },
  ],
])("a provider passes with %s", (_, props, env) => {
  expect(violations(env, record(READ), bucket("prod", props))).toEqual([]);
});

test.each([
  ["prod", { apiToken: "other-token" }, {}, /"prod".* its apiToken argument.*\{ apiToken \}/],
  ["prod", { apiKey: KEY }, keyEnv, /key from its apiKey argument.*\{ apiKey, email \}/],
  ["prod", {}, tokenEnv("other-token"), /CLOUDFLARE_API_TOKEN.*nothing from stack config/],
  [
    "prod",
    { apiToken: unknown },
    tokenEnv("read-token"),
    /credential that is unknown in this preview/,
  ],
  [
    "default_6_22_1",
    { apiToken: "other-token" },
    {},
    /default.*cloudflare:apiToken.*no credential argument/,
  ],
  ["default", { apiToken: "read-token" }, keyEnv, /takes precedence.*Unset CLOUDFLARE_API_KEY/],
  ["default", {}, tokenEnv('"read-token"'), /quotes/],
  ["default", {}, tokenEnv("Bearer read-token"), /Bearer/],
  ["default", {}, { CF_API_TOKEN: "read-token" }, /neither a token nor a key/],
])("the provider %s fails with %j and %j, once", (name, props, env, message) => {
  expect(violations(env, record(READ), bucket(name, props), bucket(name, props))).toEqual([
    expect.stringMatching(message),
  ]);
});

test("a key passes where it was read, and is no token of the same value", () => {
  const key = fingerprint({ kind: "global-api-key", value: KEY });
  expect(violations(keyEnv, record(key), bucket("default", {}))).toEqual([]);
  expect(violations(tokenEnv(KEY), record(key), bucket("default", {}))).toHaveLength(1);
});

test.each([
  ["is unknown", [record(unknown)], "unknown in this preview"],
  [
    "is of format 1",
    [{ type: IDENTITY, props: { userId: SOUND.userId } }],
    "Update pulumi-cloudflare-user",
  ],
  ["is of a failed read", [record(null)], "no CloudflareUser has read"],
  ["has no outputs", [{ type: IDENTITY, props: {} }], "Add --target"],
  ["is missing", [], "no CloudflareUser has read"],
])("it fails where the record %s", (_, records, words) => {
  expect(violations(tokenEnv("read-token"), ...records, bucket("default", {}))).toEqual([
    expect.stringContaining(words),
  ]);
});

test("a component without a provider is left alone", () => {
  expect(violations({}, record(READ), { type: "cloudflare:index:Site", props: {} })).toEqual([]);
});

test("only a Cloudflare resource on a Cloudflare provider is checked", () => {
  const unread = bucket("prod", { apiToken: "other-token" });
  const onAnother = { ...unread, provider: { ...unread.provider, type: "pulumi:providers:aws" } };
  expect(violations({}, record(READ), unread)).toHaveLength(1);
  expect(violations({}, record(READ), { ...unread, type: "acme:index:Site" })).toEqual([]);
  expect(violations({}, record(READ), onAnother)).toEqual([]);
});

test("a provider's name cannot put control characters into the violation", () => {
  expect(violations({}, record(READ), bucket("prod\u001b[2J\n", {}))).toEqual([
    expect.stringMatching(/^The provider "prod\P{Cc}+$/u),
  ]);
});
