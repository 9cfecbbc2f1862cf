import { A, B } from "../support/cloudflare";
import { deployed, refusedChange } from "../support/guarded";

const PRELUDE = `
  const site = (name, opts, type = "Site") => new pulumi.ComponentResource("test:index:" + type, name, {}, opts);
  const retyped = (name, accountId, opts) =>
    new pulumi.CustomResource("cloudflare:index/store:Store", name, { accountId }, opts);
  const was = (...aliases) => ({ aliases });`;
const OLD_TYPE = '{ type: "cloudflare:index/r2Bucket:R2Bucket" }';

// Each row has the resource's new name, and its code before and after.
const RENAMES = [
  ["named", 'new Bucket("name", id)', 'new Bucket("named", id, was({ name: "name" }))'],
  [
    "by-urn",
    'new Bucket("urn", id)',
    'new Bucket("by-urn", id, was("urn:pulumi:test::test::cloudflare:index/r2Bucket:R2Bucket::urn"))',
  ],
  [
    "typed",
    'new Bucket("typed", id)',
    `retyped("typed", id, was({ type: "cloudflare:index:Older" }, ${OLD_TYPE}))`,
  ],
  [
    "adopted",
    'new Bucket("adopted", id)',
    'new Bucket("adopted", id, { parent: site("home"), ...was({ parent: pulumi.rootStackResource }) })',
  ],
  [
    "freed",
    'new Bucket("freed", id, { parent: site("left") })',
    'new Bucket("freed", id, was({ parent: site("left") }))',
  ],
  [
    "shop-assets",
    'new Bucket("store-assets", id, { parent: site("store") })',
    'new Bucket("shop-assets", id, { parent: site("shop", was({ name: "store" })) })',
  ],
  [
    "grandchild",
    'new Bucket("grandchild", id, { parent: site("inner", { parent: site("outer") }) })',
    'new Bucket("grandchild", id, { parent: site("inner", { parent: site("outer", was({ type: "test:index:Site" }), "App") }) })',
  ],
  [
    "new-both",
    'new Bucket("old-both", id, { parent: site("old") })',
    `retyped("new-both", id, { parent: site("new", was({ name: "old", type: "test:index:Site" }), "App"), ...was(${OLD_TYPE}) })`,
  ],
];

test("a resource is found under each kind of alias, its own or inherited, as the engine finds it", async () => {
  const program = (column: number, wrong?: string) =>
    `${PRELUDE} new CloudflareUser("me");` +
    RENAMES.map((row) => `{ const id = "${row[0] === wrong ? B : A}"; ${row[column]}; }`).join(
      "\n",
    );
  const stack = await deployed(program(1));
  for (const [name] of RENAMES) {
    stack.setProgram(program(2, name));
    await stack.isRefused("preview", {}, refusedChange(name, A, B));
  }

  const ids = async () =>
    (await stack.state()).resources
      .flatMap(({ type, id }) => (type.startsWith("cloudflare:") ? id : []))
      .sort();
  const before = await ids();
  stack.setProgram(program(2));
  await stack.succeeds("up");
  expect([await ids(), before.length]).toEqual([before, RENAMES.length]);
});
