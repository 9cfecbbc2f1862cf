// The guide's ways to move a stack. Each ends in a CloudflareUser without arguments.

import { A, B } from "../support/cloudflare";
import { AS, deployed } from "../support/guarded";
import { blocksIn, commandsUnder, sectionOf, type } from "../support/manual";
import { CLOUDFLARE } from "../support/stack";

const GUIDE = "docs/guide.md";

const plain = (name: string, opts = "{}") => `${CLOUDFLARE}
  const me = new CloudflareUser("me");
  const bucket = new cloudflare.R2Bucket("${name}", { accountId: me.accountId, name: "assets" }, ${opts});`;
const filledIn = (text: string) =>
  text.replace(/<(new )?account id>/, B).replace("<old account id>", A);
const codeUnder = (heading: string) => filledIn(blocksIn(sectionOf(GUIDE, heading), "ts")[0]);
const nameNewAccount = (stack) =>
  type(stack, filledIn(commandsUnder(GUIDE, "Name the stack's account")[0]));

/** Each bucket of the selected stack, as its account and its id. */
async function bucketsOf(stack) {
  const { resources = [] } = JSON.parse(await stack.pulumi("stack", "export")).deployment;
  const buckets = resources.filter(({ type }) => type.endsWith(":R2Bucket"));
  return buckets.map(({ outputs, id }) => `${outputs.accountId} ${id}`).sort();
}

const IN_B = expect.stringContaining(B);

test("a new stack has the new account while the old one keeps its data", async () => {
  const stack = await deployed(plain("assets"));
  const original = await bucketsOf(stack);
  stack.runAs(AS.memberOfBoth);
  await type(stack, "pulumi stack init moved");
  await nameNewAccount(stack);
  await type(stack, "pulumi up");
  const copy = await bucketsOf(stack);
  await type(stack, "pulumi stack select test");
  expect([await bucketsOf(stack), copy]).toEqual([original, [IN_B]]);
  await type(stack, "pulumi destroy; pulumi stack select moved; pulumi up --expect-no-changes");
  expect(await bucketsOf(stack)).toEqual(copy);
});

test("three deploys keep both copies until the old one is taken out, and it gets its name back", async () => {
  const stack = await deployed(plain("assets"));
  const [original] = await bucketsOf(stack);
  stack.runAs(AS.memberOfBoth);
  await stack.pulumi("config", "set", "cloudflare-user:account", A);

  stack.setProgram(plain("assets") + codeUnder("Keep the data"));
  await type(stack, "pulumi up");
  const both = await bucketsOf(stack);
  expect(both).toEqual([original, IN_B]);

  stack.setProgram(CLOUDFLARE + codeUnder("Keep the data"));
  await type(stack, "pulumi up");
  expect(await bucketsOf(stack)).toEqual([both[1]]);

  const [, aliases] = /`(aliases: .*?)`/.exec(sectionOf(GUIDE, "Keep the data"));
  stack.setProgram(plain("assets", `{ ${aliases} }`));
  await nameNewAccount(stack);
  await type(stack, "pulumi up; pulumi up --expect-no-changes");
  expect([await bucketsOf(stack), await stack.pins()]).toEqual([[both[1]], [B]]);
});

test("a domain moves with an import, and its old zone is deleted only in the second step", async () => {
  const zoneId = "2".repeat(32);
  const old = `${CLOUDFLARE} const me = new CloudflareUser("me");
    new DnsRecord("www", new Zone("site", me.accountId, "example.com").id);`;
  const moved = codeUnder("Move a domain").replace("<new zone id>", zoneId);
  const stack = await deployed(old);
  stack.runAs(AS.memberOfBoth);
  stack.setZones({ [zoneId]: B });
  const callsOf = (program) => {
    stack.setProgram(program);
    return stack.callsDuring(() => stack.succeeds("up"));
  };
  expect(await callsOf(old + moved)).toEqual(["create www-next", "import site-next"]);
  expect(await callsOf(CLOUDFLARE + moved)).toEqual(["delete site", "delete www"]);
});

test("a destroy frees the stack for another account", async () => {
  const stack = await deployed(plain("assets"));
  const [destroy, ...rest] = commandsUnder(GUIDE, "Keep nothing");
  await type(stack, destroy);
  stack.runAs(AS.stranger);
  expect(await type(stack, filledIn(rest.join("\n")))).not.toContain("warning");
  expect([await bucketsOf(stack), await stack.pins()]).toEqual([[IN_B], [B]]);
});

test("an account that no credential reaches is left, with no deletion and another cloud's resource kept", async () => {
  const heading = "Leave an account";
  const dependant = 'new Dependant("other-cloud", { origin: bucket.name });';
  const stack = await deployed(plain("assets") + dependant);
  const [{ urn }] = await stack.buckets();
  const [{ created }] = (await stack.state()).ofType(":Dependant");
  stack.runAs(AS.stranger);

  const withNew = codeUnder(heading).replace(/^(?=new .*"assets-next")/m, "const bucket = ");
  stack.setProgram(CLOUDFLARE + withNew + dependant);
  let printed = await type(stack, "pulumi up");
  const [, copy] = await bucketsOf(stack);

  const commands = commandsUnder(GUIDE, heading).join("\n");
  await type(stack, commands.replace("<URN of the old resource>", urn));
  stack.setProgram(plain("assets-next") + dependant);
  await nameNewAccount(stack);
  printed += await type(stack, "pulumi up; pulumi up --expect-no-changes");

  expect(printed).not.toMatch(/R2Bucket \S+ (delet|replac|updat)/);
  expect([await bucketsOf(stack), copy]).toEqual([[copy], IN_B]);
  expect((await stack.state()).ofType(":Dependant")).toMatchObject([{ created }]);
});
