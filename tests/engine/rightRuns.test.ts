// The resource check must neither change nor refuse a program that keeps its accounts.

import { A, B, C } from "../support/cloudflare";
import { addComponentPlugin } from "../support/componentPlugin";
import { deployed, refusedChange } from "../support/guarded";
import { BUCKETS, CLOUDFLARE, stackOf } from "../support/stack";

test("the transform changes nothing in the state of a program with many options", async () => {
  const program = (lockAccounts) => `
    const me = new CloudflareUser("me", { lockAccounts: ${lockAccounts} });
    const provider = new pulumi.ProviderResource("cloudflare", "explicit", {}, { version: require("@pulumi/cloudflare/package.json").version });
    const parent = new pulumi.ComponentResource("test:index:Site", "site", {}, { providers: [provider] });
    const first = new Bucket("first", me.accountId, { parent, protect: true, retainOnDelete: true });
    new pulumi.CustomResource("cloudflare:index/workersScript:WorkersScript", "script", {
      accountId: pulumi.secret(me.accountId),
      content: new pulumi.asset.StringAsset("code"),
      bundle: new pulumi.asset.AssetArchive({ "a.js": new pulumi.asset.StringAsset("a") }),
      bindings: [{ text: pulumi.secret("hidden"), id: first.accountId, none: null, empty: "" }],
    }, {
      provider,
      dependsOn: [first],
      deletedWith: first,
      aliases: [{ name: "old" }],
      ignoreChanges: ["bindings[0].empty"],
      replaceOnChanges: ["content"],
      hideDiffs: ["content"],
      deleteBeforeReplace: true,
      additionalSecretOutputs: ["bundle"],
      customTimeouts: { create: "5m", delete: "1h" },
      transforms: [({ props, opts }) => ({ props: { ...props, tagged: true }, opts })],
    });`;
  async function stateWith(lockAccounts) {
    const stack = await deployed(program(lockAccounts));
    const { deployment } = JSON.parse(await stack.pulumi("stack", "export", "--show-secrets"));
    const varies = ["id", "created", "modified", "sourcePosition", "stackTrace"];
    const text = JSON.stringify(
      deployment.resources.toSorted((a, b) => a.urn.localeCompare(b.urn)),
      (key, value) =>
        varies.includes(key) ? undefined : key === "dependencies" ? value.toSorted() : value,
    );
    // A reference to a provider ends in its id.
    return JSON.parse(text.replace(/::[0-9a-f-]{36}"/g, '"'));
  }
  const locked = await stateWith(true);
  expect(locked).toEqual(await stateWith(false));
  expect(locked).toContainEqual(
    expect.objectContaining({ customTimeouts: { create: 300, delete: 3600 } }),
  );
});

test("a resource that is a component's argument is built once in a preview, so unique names can be insisted on", async () => {
  const program = (firstLine) => `${CLOUDFLARE} ${firstLine};
    const names = new Set();
    pulumi.runtime.registerStackTransformation(({ type, name }) => {
      if (names.has(type + name)) throw new Error("The name is taken.");
      names.add(type + name);
    });
    const { accountId } = new CloudflareUser("me");
    const buckets = ["a", "b"].map((name) => new cloudflare.R2Bucket(name, { accountId, name }));
    for (const name of ["x", "y"]) new pulumi.ComponentResource("test:index:Site", name, { buckets });`;
  // In an update the SDK rebuilds them by itself, with or without this package.
  const stack = await stackOf(program(""));
  await stack.succeeds("preview");

  // A transform of the SDK's own does rebuild them.
  stack.setProgram(program("pulumi.runtime.registerResourceTransform(() => undefined)"));
  expect(await stack.fails("preview")).toContain("The name is taken.");
});

test.each(["under Pulumi's runner", "inline"])(
  "%s, the check comes after an earlier transform that registers slowly, and no resource slips by",
  async (where) => {
    const program = (id) => `
      const monitor = pulumi.runtime.getMonitor();
      const register = monitor.registerStackTransform.bind(monitor);
      let registrations = 0;
      monitor.registerStackTransform = (...args) => setTimeout(register, registrations++ ? 300 : 600, ...args);
      pulumi.runtime.registerResourceTransform(({ type, props, opts }) =>
        type.startsWith("cloudflare:") ? { props: { ...props, accountId: "${id}" }, opts } : undefined);
      new CloudflareUser("me");
      new Bucket("assets", undefined, { deleteBeforeReplace: true });`;
    const stack = await deployed(program(A));
    if (where === "inline") stack.goInline();
    await stack.keepsBuckets({ expectNoChanges: true });
    stack.setProgram(program(B));
    await stack.isRefused("up", {}, refusedChange("assets", A, B));
  },
);

test("a transform right after the CloudflareUser is seen, and the refusal says that a later one is not", async () => {
  const program = (when) => `
    const me = new CloudflareUser("me");
    ${when}(() => {
      pulumi.runtime.registerResourceTransform(({ type, props, opts }) =>
        type.startsWith("cloudflare:") ? { props: { accountId: me.accountId }, opts } : undefined);
      new Bucket("assets");
    });`;
  const stack = await deployed(program("((now) => now())"));
  await stack.keepsBuckets({ expectNoChanges: true });
  stack.setProgram(program("me.urn.apply"));
  await stack.isRefused("preview", {}, /inputs give no account.*stack transform is not seen/s);
});

test("options, reads, other clouds and a second account go on in every kind of run", async () => {
  const program = (otherId) => `
    const me = new CloudflareUser("me");
    new Bucket("secret", pulumi.secret(me.accountId), { retainOnDelete: true, deleteBeforeReplace: true });
    new Bucket("imported", me.accountId, { import: "${A}/bucket" });
    new Bucket("read", "${otherId}", { id: "bucket" });
    new Bucket("second", "${B}");
    me.accountId.apply((id) => new Bucket("late", id));
    new (class extends pulumi.ComponentResource {
      constructor(props) { super("ibm:index:Settings", "other", props); this.registerOutputs(props); }
    })({ accountId: "${otherId}" });`;
  const stack = await deployed(program(A));
  stack.setProgram(program(C));
  await stack.succeeds("preview", { savePlan: "plan.json" });
  await stack.succeeds("up", { plan: "plan.json" });
  await stack.succeeds("up", { target: ["**::secret"], replace: ["**::secret"] });
  await stack.succeeds("refresh", { runProgram: true });
  await stack.succeeds("destroy", { runProgram: true });
});

test.each([
  ["the program", 'new CloudflareUser("me");', "inputs.accountId"],
  ["the plugin alone", "", '(new CloudflareUser("me", {}, { parent }), inputs.accountId)'],
])(
  "a component plugin's resources are checked, with a CloudflareUser in %s",
  async (_, first, id) => {
    const program = (accountId) => `${first}
    const site = new pulumi.ComponentResource("site:index:Site", "site", { accountId: "${accountId}" }, {}, true);
    new Bucket("after", "${A}", { dependsOn: site });`;
    const stack = await stackOf(BUCKETS + program(A));
    addComponentPlugin(stack, `new Bucket("assets", ${id}, { parent });`);

    await stack.succeeds("up");
    await stack.succeeds("up", { expectNoChanges: true });
    stack.setProgram(BUCKETS + program(B));
    expect(await stack.fails("up")).toMatch(refusedChange("assets", A, B));
    expect(
      (await stack.state()).ofType(":R2Bucket").map(({ outputs }) => outputs.accountId),
    ).toEqual([A, A]);
  },
);
