import { readFileSync } from "node:fs";
import path from "node:path";
import { loadPolicyConfig } from "../../cli/policyConfig";
import { TOKEN } from "../../tools/standIn/server";
import { A, errorOf, expectMentions } from "../support/cloudflare";
import { EXAMPLE_CONFIG } from "../support/command";
import { scratchFile, scratchFolder } from "../support/scratch";

async function load(content) {
  const rules = await loadPolicyConfig(scratchFile(content));
  return Object.fromEntries(rules.map(({ rule, level, listed }) => [rule.name, [level, listed]]));
}

test.each([
  ["nothing", {}, "mandatory", undefined],
  ["a bare word", { "allowed-accounts": "advisory" }, "advisory", undefined],
  [
    "enforcementLevel",
    { "allowed-accounts": { enforcementLevel: "disabled", accountIds: [A] } },
    "disabled",
    [A],
  ],
  ["all", { all: "advisory", "allowed-accounts": { accountIds: [A] } }, "advisory", [A]],
  ["all as an object", { all: { enforcementLevel: "disabled" } }, "disabled", undefined],
  [
    "a named rule over all",
    { "allowed-accounts": "mandatory", all: "disabled" },
    "mandatory",
    undefined,
  ],
  ["remediate", { all: "remediate" }, "mandatory", undefined],
  [
    "version 2",
    { version: 2, environments: [], policies: { "allowed-accounts": { accountIds: [A] } } },
    "mandatory",
    [A],
  ],
])("a level and an option from %s", async (_, content, level, listed) => {
  expect((await load(content))["allowed-accounts"]).toEqual([level, listed]);
});

const clean = readFileSync(EXAMPLE_CONFIG, "utf8");
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["a byte-order mark", `\uFEFF${clean}`],
  ["CRLF", clean.replaceAll("\n", "\r\n")],
  ["padding to exactly 1 MiB", clean.padEnd(1024 * 1024)],
])("a file saved with %s reads as the clean one", async (_, content) => {
  const loaded = await load(content);
  expect(loaded).toEqual(await load(clean));
  expect(loaded["allowed-accounts"]).toEqual(["mandatory", [A]]);
});

test.each([
  ["an empty file", "", "It is empty"],
  ["a file of a mark and a line end", "\uFEFF \r\n", "It is empty"],
  ["a trailing comma", '{\n"all": "advisory",\n}', "not valid JSON at line 3"],
  ["an env file", `${TOKEN}=1`, "not valid JSON"],
  ["a legacy code page", Buffer.from('{"caf\xe9": 1}', "latin1"), "Save it as UTF-8"],
  ["UTF-16 from PowerShell", utf16(`\uFEFF${clean.replaceAll("\n", "\r\n")}`), "Save it as UTF-8"],
  ["big-endian UTF-16", utf16(`\uFEFF${clean}`).swap16(), "Save it as UTF-8"],
  ["UTF-16 without a mark", utf16(clean), "Save it as UTF-8"],
  ["one byte over 1 MiB", clean.padEnd(1024 * 1024 + 1), "larger than 1 MiB"],
  ["a list", [], "not a JSON object"],
  ["a misspelt policy", { "allowed-account": "mandatory" }, 'no policy named "allowed-account"'],
  ["a policy named __proto__", '{"__proto__": "disabled"}', 'no policy named "__proto__"'],
  ["a misspelt level", { "not-suspended": "Mandatory" }, "not-suspended has no valid level"],
  ["a null entry", { all: null }, "all has no valid level"],
  [
    "a misspelt option",
    { "allowed-accounts": { accountIDs: [A] } },
    'no option of allowed-accounts named "accountIDs"',
  ],
  ["an option under all", { all: { accountIds: [A] } }, '"accountIds"'],
  ["an empty list", { "allowed-users": { userIds: [] } }, "one or more"],
  ["a later version", { version: 3 }, "not 2"],
  [
    "a policy outside version 2's policies",
    { version: 2, "allowed-users": {} },
    'no key named "allowed-users"',
  ],
  ["environments", { environments: ["acme/production"] }, "only Pulumi can open"],
])("%s is refused, with the file and the cause", async (_, content, cause) => {
  const { message } = await errorOf(load(content));
  expectMentions(message, ["policy.json", cause]);
  expect(message).not.toContain(TOKEN);
});

test.each([
  ["missing.json", "no such file"],
  [".", "directory"],
])("the path %s is refused", async (name, cause) => {
  const file = path.join(scratchFolder(), name);
  expectMentions((await errorOf(loadPolicyConfig(file))).message, [file, cause]);
});
