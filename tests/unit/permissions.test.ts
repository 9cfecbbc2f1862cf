import { readdirSync } from "node:fs";
import path from "node:path";
import { CHECKOUT } from "../../tools/process";
import { blocksIn, PAGES, recipeIn, sectionOf, sectionsOf, textOf } from "../support/manual";

const SDK = "node_modules/@pulumi/cloudflare";
const SDK_FILES = readdirSync(path.join(CHECKOUT, SDK));

/** The permissions that @pulumi/cloudflare lists for a class or a function. */
function acceptedBy(member: string) {
  const wanted = `${member.replace(/Output$/, "")}.d.ts`.toLowerCase();
  const types = textOf(`${SDK}/${SDK_FILES.find((file) => file.toLowerCase() === wanted)}`);
  const [list] = /Accepted Permissions\n \*\n( \* - .*\n)+/.exec(types);
  return list.match(/(?<=- `).*(?=`)/g);
}

/** Where the prose and the code disagree on permissions. */
function faultsIn(prose: string, code: string) {
  const used = [...new Set(code.match(/(?<=\bcloudflare\.)\w+(?=\()/g))];
  const named = prose.replace(/\s+/g, " ").match(/([A-Z]\w* )+(Read|Write)\b/g) ?? [];
  // A name can start a sentence, or follow a word that does.
  const isAmong = (permissions) => (name) => permissions.some((each) => name.endsWith(each));
  // A list spans all of a resource's requests, and only a permission to write can create it.
  const enoughFor = (member) =>
    acceptedBy(member).filter((each) => member.startsWith("get") || each.endsWith(" Write"));
  // The package's own requests need those of the last two.
  const useful = [...used, "getUser", "getAccount"].flatMap(acceptedBy);
  return [
    ...used
      .filter((each) => !named.some(isAmong(enoughFor(each))))
      .map((each) => `${each} has none`),
    ...named.filter((name) => !isAmong(useful)(name)).map((name) => `${name} serves nothing`),
  ];
}

const QUOTED = PAGES.flatMap((page) => blocksIn(textOf(page), "ts")).join("");
const withCode = (name, text) => [name, text, blocksIn(text, "ts").join("\n")];
const PLACES = [
  withCode("README.md", textOf("README.md")),
  ...PAGES.filter((page) => page !== "README.md").flatMap((page) =>
    sectionsOf(page).map((text) => withCode(`${page}, ${text.split("\n")[0]}`, text)),
  ),
  // An example that the manual does not quote speaks for itself.
  ...readdirSync(path.join(CHECKOUT, "examples"), { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => [`examples/${file}`, textOf(`examples/${file}`)])
    .filter(([, code]) => !QUOTED.includes(recipeIn(code)))
    .map(([name, code]) => [name, code, code]),
].filter(([, , code]) => /\bcloudflare\.\w+\(/.test(code));

test.each(PLACES)("%s names no permission that serves nothing", (_, prose, code) => {
  expect(faultsIn(prose, code).filter((fault) => fault.endsWith("serves nothing"))).toEqual([]);
});

test("each kind of token in the README can deploy its programs, and a user's can read the user", () => {
  const [user, account] = sectionOf("README.md", "Get started").match(/- An? _.*?\.\s/gs);
  const code = blocksIn(textOf("README.md"), "ts").join("\n");
  expect(faultsIn(user, `${code} cloudflare.getUser()`)).toEqual([]);
  expect(faultsIn(account, code)).toEqual([]);
});

test("the recipes can read the user, also from the template that may only make tokens", () => {
  const intro = sectionOf("docs/guide.md", "Use the outputs");
  expect(faultsIn(intro, "cloudflare.getUser()")).toEqual([]);
  const tokens = sectionOf("docs/guide.md", "The user's id");
  expect(faultsIn(tokens, `${tokens} cloudflare.getUser()`)).toEqual([]);
});

test.each([
  ["User Details Read and Account Settings Read", ["R2Bucket has none"]],
  ["Workers KV Storage Write", ["R2Bucket has none"]],
  ["Workers R2 Storage Read", ["R2Bucket has none"]],
  ["Workers R2 Storage Write and Notifications Write", ["Notifications Write serves nothing"]],
  ["Workers R2\nStorage Write", []],
])("the check itself, on a bucket whose token has %j", (prose, faults) => {
  expect(faultsIn(prose, 'new cloudflare.R2Bucket("assets")')).toEqual(faults);
});
