// After a run that the package has ended, the same run is refused again, and the corrected run does
// what it would have done in the first place. ordinaryEdits.test.ts has the commonest edits.

import { A, B } from "../support/cloudflare";
import { AS, deployed, refusedChange, stateReadWith } from "../support/guarded";
import { addComponentPlugin } from "../support/componentPlugin";
import { refusal } from "../support/stack";

const PRELUDE = `
  const site = (name, opts, type = "Site") => new pulumi.ComponentResource("test:index:" + type, name, {}, opts);
  const was = (...aliases) => ({ aliases });`;
const RENAMED = '"news", was({ name: "blog" })';
const RETYPED = '"blog", was({ type: "test:index:Site" }), "App"';
const DEAD_TOKEN = { CLOUDFLARE_API_TOKEN: "dead-token" };

const callsOfUp = (stack) => stack.callsDuring(() => stack.succeeds("up", { skipPreview: false }));

test("a renamed component's child that gets another account is refused twice, and then kept", async () => {
  const program = (args, id) => `${PRELUDE} new CloudflareUser("me");
    const parent = site(${args});
    new Bucket([${args}][0] + "-data", "${id}", { parent });`;
  const stack = await deployed(program('"blog"', A));
  stack.setProgram(program(RENAMED, B));
  for (const operation of ["up", "up", "preview"])
    await stack.isRefused(operation, {}, refusedChange("news-data", A, B));
  expect((await stack.state()).ofType(":Site")[0].urn).toMatch(/::news$/);

  stack.setProgram(program(RENAMED, A));
  expect(await callsOfUp(stack)).toEqual([]);
  await stack.succeeds("up", { expectNoChanges: true });
});

test("a stranded child of any cloud gets its alias, and keeps each of its options", async () => {
  const program = (name, opts) => `${PRELUDE}
    const me = new CloudflareUser("me");
    const provider = new pulumi.ProviderResource("cloudflare", "explicit", {});
    const hook = new pulumi.ResourceHook("hook", () => {});
    const parent = site("${name}", ${opts});
    const other = new Dependant("${name}-other", { accountId: me.accountId }, { parent });
    const inner = site("${name}-inner", { parent, dependsOn: me });
    new Bucket("${name}-inner-data", me.accountId, {
      parent: inner, provider, protect: true, retainOnDelete: true, dependsOn: [other], deletedWith: other,
      replaceWith: [other], ignoreChanges: ["name"], hooks: { afterUpdate: [hook] }, customTimeouts: { create: "5m" },
    });`;
  const stack = await deployed(program("blog", "{}"));
  const children = async () => {
    const { resources } = await stack.state();
    const varies = ["modified", "sourcePosition", "stackTrace", "aliases"];
    const text = JSON.stringify(
      resources.filter(({ type }) => /Dependant|Bucket/.test(type)),
      (key, value) =>
        varies.includes(key) ? undefined : key === "dependencies" ? value.toSorted() : value,
    );
    return JSON.parse(text.replaceAll(/::(blog|news|feed)/g, "::site"));
  };
  const before = await children();
  expect(before[1]).toMatchObject({ protect: true, resourceHooks: { AfterUpdate: ["hook"] } });

  // Two renames, of which the state gets only the parent's half.
  stack.runAs(AS.stranger);
  stack.setProgram(program("news", 'was({ name: "blog" })'));
  await stack.isRefused("up");
  stack.setProgram(program("feed", 'was({ name: "news" }, { name: "blog" })'));
  await stack.isRefused("up");
  stack.runAs(AS.owner);
  expect(await callsOfUp(stack)).toEqual([]);
  expect(await children()).toEqual(before);
});

describe("a renamed component that makes its own CloudflareUser loses nothing", () => {
  const body = `
    const me = new CloudflareUser(name + "-me", {}, { parent });
    new Bucket(name + "-data", me.accountId, { parent });
    new Bucket(name + "-me-below", me.accountId, { parent: me });`;

  async function endAndCorrect(stack) {
    const ids = async () => (await stack.buckets()).map(({ id }) => id).sort();
    const before = await ids();
    for (const [env, words] of [
      [DEAD_TOKEN, "refused the API token"],
      [AS.wrongVariable, refusal(A)],
      [AS.wrongVariable, refusal(A)],
    ]) {
      stack.runAs(env);
      expect(await stack.fails("up")).toMatch(words);
    }
    stack.runAs(AS.owner);
    expect(await callsOfUp(stack)).toEqual([]);
    expect([await ids(), before.length, await stack.pins()]).toEqual([before, 2, [A]]);
  }

  test.each([RENAMED, RETYPED])("in an inline program, as site(%s)", async (args) => {
    const program = (args) =>
      `${PRELUDE} const [name] = [${args}], parent = site(${args}); ${body}`;
    const stack = await deployed(program('"blog"'));
    stack.goInline();
    stack.setProgram(program(args));
    await endAndCorrect(stack);
  });

  test("in a component plugin", async () => {
    const program = (name, opts) =>
      `${PRELUDE} new pulumi.ComponentResource("site:index:Site", "${name}", {}, ${opts}, true);`;
    const stack = await deployed(program("blog", "{}"), (stack) => addComponentPlugin(stack, body));
    stack.setProgram(program("news", 'was({ name: "blog" })'));
    await endAndCorrect(stack);
  });
});

test.each([
  ["a zone that is only read", `new Zone("zone", "${A}", "example.com", { parent, id: "zone" })`],
  ["a CloudflareUser", 'new CloudflareUser("inner", {}, { parent })'],
])("%s hands its retyped parent's alias on", async (_, read) => {
  const program = (args, id) => `${PRELUDE} new CloudflareUser("me");
    const parent = site(${args});
    new Bucket("assets", "${id}", { parent: ${read} });`;
  const stack = await deployed(program('"blog"', A));
  stack.setProgram(program(RETYPED, B));
  for (const operation of ["preview", "up", "up"])
    expect(await stack.fails(operation)).toMatch(refusedChange("assets", A, B));
  stack.setProgram(program(RETYPED, A));
  expect(await callsOfUp(stack)).toEqual([]);
});

test("a pin is found under its retyped component's alias", async () => {
  // Without its pin, the argument would bring a second account.
  const program = (args) => `${PRELUDE}
    exports.id = new CloudflareUser("me", { account: "Production" }, { parent: site(${args}) }).accountId;`;
  const stack = await deployed(program('"blog"'));
  stack.setProgram(program(RETYPED));
  stack.runAs(AS.stranger);
  for (const operation of ["preview", "up", "up"]) await stack.isRefused(operation);
  stack.runAs(AS.owner);
  await stack.keepsBuckets();
  expect(await stack.pins()).toEqual([A]);
});

test("a parent that the state has under both names hands nothing on", async () => {
  const program = (newsOptions, more = "") => `${PRELUDE} new CloudflareUser("me");
    const news = site("news", ${newsOptions});
    ${more}`;
  const stack = await deployed(
    program("{}", `new Bucket("blog-data", "${A}", { parent: site("blog") });`),
  );
  stack.setProgram(
    program('was({ name: "blog" })', `new Bucket("news-data", "${B}", { parent: news });`),
  );
  expect(await callsOfUp(stack)).toEqual(["create news-data", "delete blog-data"]);
});

test("an alias that is left over takes no child that another component has registered", async () => {
  const program = (more) => `${PRELUDE} new CloudflareUser("me");
    const parent = site(${RETYPED});
    const first = new Bucket("assets", "${A}", { parent: site("shop") });
    ${more}`;
  const stack = await deployed(program(""));
  stack.setProgram(program(`new Bucket("assets", "${B}", { parent, dependsOn: first });`));
  expect(await callsOfUp(stack)).toEqual(["create assets"]);
});

test("a run whose state is unread stores no half of a rename, so its way out deletes nothing", async () => {
  const program = (args, lock) => `${PRELUDE}
    const me = new CloudflareUser("me", { lockAccounts: ${lock} });
    new Bucket([${args}][0] + "-data", me.accountId, { parent: site(${args}) });`;
  const stack = await deployed(program('"blog"', true));
  const unread = stateReadWith("goneStack", "readStack");
  stack.setProgram(unread + program(RENAMED, true));
  await stack.isRefused("up", {}, /could not be read.*lockAccounts: false/s);
  stack.setProgram(unread + program(RENAMED, false));
  expect(await callsOfUp(stack)).toEqual([]);
});
