import { wireOrganization as org } from "../../tools/standIn/wire";
import { A, userReply } from "../support/cloudflare";
import { stackOf, USER_AND_DEPENDANT } from "../support/stack";

const FILTER = 'type.startsWith("cloudflare:")';

// Each child stalls in a transform until its warning is out. That stands for a wait for
// itself and for a slow engine alike, and lets the run end.
test("a child that waits is explained with the filter, and the run is not failed for it", async () => {
  const stack = await stackOf(`
    const warn = pulumi.log.warn;
    const held = {};
    pulumi.log.warn = (text, user) => warn(text, user).then(held[user.__name]);
    pulumi.runtime.registerResourceTransform(({ type, name }) =>
      type.endsWith(name) ? new Promise((release) => (held[name] = release)) : undefined);
    module.exports = ["Identity", "AccountPin"].map((name) => new CloudflareUser(name).accountId);`);
  const output = await stack.succeeds("preview");
  expect(output).toMatch(/warning: The identity record .* waits for itself/);
  expect(output).toMatch(/warning: The pin .* waits for itself/);
  expect(output).toContain(FILTER);
});

test("under that filter a transform can use the outputs, even accountId for the first time", async () => {
  const stack = await stackOf(`
    pulumi.runtime.registerResourceTransform(({ type, props, opts }) => ${FILTER}
      ? { props: { ...props, by: me.id, accountId: me.accountId }, opts: { ...opts, dependsOn: [me] } }
      : undefined);
    const me = new CloudflareUser("me");
    new pulumi.ComponentResource("cloudflare:index:Site", "site");`);
  expect(await stack.succeeds("up")).not.toContain("warning");
  const { ofType } = await stack.state();
  expect([":Site", ":AccountPin"].flatMap(ofType)).toMatchObject([
    { inputs: { accountId: A } },
    { outputs: { pinnedAccountId: A } },
  ]);
});

test("with default providers disabled the error names DynamicProvider, which a parent or a transformation may give", async () => {
  const stack = await stackOf(USER_AND_DEPENDANT);
  await stack.pulumi("config", "set", "--path", "pulumi:disable-default-providers[0]", "*");
  const output = await stack.fails("preview");
  expect(output).toContain('new DynamicProvider("dynamic")');
  // The engine's own error would mean that the read was sent, which is what takes so long.
  expect(output).not.toContain("Default provider for");

  stack.setProgram(`
    const providers = [new DynamicProvider("dynamic")];
    const parent = new pulumi.ComponentResource("test:index:Site", "site", {}, { providers });
    exports.accountId = new CloudflareUser("me", {}, { parent }).accountId;`);
  expect(await stack.succeeds("preview")).toContain(A);

  stack.setProgram(`
    const provider = new DynamicProvider("dynamic");
    pulumi.runtime.registerStackTransformation(({ props, opts }) => ({ props, opts: { ...opts, provider } }));
    exports.accountId = new CloudflareUser("me").accountId;`);
  expect(await stack.succeeds("preview")).toContain(A);
});

// Under the language host, one frame of the SDK in an error delays it by most of a minute on Node 20.
test("a faulty option fails with its own cause, and without a frame of the SDK", async () => {
  const stack = await stackOf("");
  for (const [options, cause] of [
    ['{ providers: [new DynamicProvider("dynamic")] }', "give { provider: new DynamicProvider("],
    ["{ parent: Promise.resolve() }", "parent option of a CloudflareUser holds no resource"],
    ["{ deletedWith: {} }", "deletedWith option of a CloudflareUser holds no resource"],
    ['{ replaceWith: ["id"] }', "replaceWith option of a CloudflareUser holds no resource"],
    ['{ provider: "dynamic" }', "use a DynamicProvider"],
    ['{ transformations: [() => { throw new Error("It has no tags."); }] }', "It has no tags."],
  ]) {
    // Thrown late, an error has its stack printed in an inline program too.
    stack.setProgram(`pulumi.output(0).apply(() => new CloudflareUser("me", {}, ${options}));`);
    const output = await stack.fails("preview");
    expect(output).toContain(cause);
    expect(output).not.toMatch(/ReferenceError|at .*@pulumi/);
  }
  stack.setProgram('new CloudflareUser("me", {}, { aliases: [{ name: undefined }] });');
  expect(await stack.succeeds("preview")).toContain("ignores aliases");
});

test("a colleague with fewer permissions gives a short diff", async () => {
  const stack = await stackOf(USER_AND_DEPENDANT);
  const all = Array.from({ length: 120 }, (_, n) => `#product_${n}:read`);
  const having = (permissions) => [
    userReply({ organizations: [org(A, "Production", { permissions })] }),
  ];
  stack.standIn.script.user = having(all);
  await stack.succeeds("up");
  stack.standIn.script.user = having(all.filter((_, n) => n % 10));
  const output = await stack.succeeds("preview", { diff: true });
  expect(output).toContain("permissions");
  expect(output.split("\n").length).toBeLessThan(30);
});
