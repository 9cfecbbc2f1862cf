import { describeChoice } from "../../provider/program/guard/intent";
import { A, B } from "../support/cloudflare";

const original = process.env;
afterEach(() => (process.env = original));

const KEY = "cloudflare-user:account";
const token = { apiToken: "own-token" };

test.each([
  ["nothing", {}, ""],
  ["a variable", { env: { CLOUDFLARE_ACCOUNT_ID: B } }, ""],
  [
    "an id in the argument",
    { args: { account: ` ${B.toUpperCase()}` } },
    "isFromArguments isNamedById",
  ],
  ["a name in the argument", { args: { account: "Staging" } }, "isFromArguments"],
  ["an id from a variable", { args: { account: B }, env: { TARGET: B } }, "isFromArguments"],
  [
    "one that the program tidied",
    { args: { account: B }, env: { TARGET: `"${B.toUpperCase()}"\n` } },
    "isFromArguments",
  ],
  [
    "an id that is only part of a variable",
    { args: { account: B }, env: { URL: `https://example.com/${B}` } },
    "isFromArguments isNamedById",
  ],
  [
    "a name that is also the stack's",
    { args: { account: "Staging" }, env: { PULUMI_NODEJS_STACK: "staging" } },
    "isFromArguments",
  ],
  ["an id in config", { config: { [KEY]: B }, env: { TARGET: B } }, "isNamedById"],
  ["an id in Cloudflare's key", { config: { "cloudflare:accountId": B } }, "isNamedById"],
  ["a name in config", { config: { [KEY]: "Staging" } }, ""],
  ["another id in config", { config: { "cloudflare:accountId": A } }, ""],
  [
    "config beside an argument from a variable",
    { args: { account: B }, config: { [KEY]: B }, env: { TARGET: B } },
    "isFromArguments isNamedById",
  ],
  ["a token argument", { args: token }, "isFromArguments"],
  ["a key argument", { args: { apiKey: "own-key" } }, "isFromArguments"],
  ["a token argument with several accounts", { args: token, isOnlyAccount: false }, ""],
  ["a token argument from a variable", { args: token, env: { T: "own-token" } }, "isFromArguments"],
  ["a token in config", { config: { "cloudflare:apiToken": "own-token" } }, ""],
])("what is meant by an account from %s", (_, given, meant) => {
  const { args = {}, config = {}, env = {}, isOnlyAccount = true } = given;
  process.env = env;
  const chosen = describeChoice(B, { args, config }, { unreached: [], isOnlyAccount });
  expect(["isFromArguments", "isNamedById"].filter((key) => chosen[key]).join(" ")).toBe(meant);
});
