// A right run ends as it does without the package, also after a run that the package has ended.

import { A } from "../support/cloudflare";
import { AS, deployed } from "../support/guarded";
import { scratchFile } from "../support/scratch";

const [OLD, NEW] = ["1", "2"].map((digit) => digit.repeat(32));

const PRELUDE = `
  const site = (name, opts, type = "Site") => new pulumi.ComponentResource("test:index:" + type, name, {}, opts);
  const was = (...aliases) => ({ aliases });
  const fill = (name, parent) => [new Bucket(name + "-data", id, { parent }), new Bucket(name + "-logs", "${A}", { parent })];
  const records = (zoneId) => ["www", "mail"].map((name) => new DnsRecord(name, zoneId));
  const policy = (inputs) => new pulumi.CustomResource("cloudflare:index:Policy", "policy", inputs);`;
const WITH = `const id = new CloudflareUser("me").accountId; ${PRELUDE}`;
const WITHOUT = `const id = "${A}"; ${PRELUDE}`;

const replaced = (...names) =>
  ["create", "delete"].flatMap((call) => names.map((name) => `${call} ${name}`));

const EDITS = [
  {
    edit: "a rename",
    before: 'new Bucket("assets", id)',
    after: 'new Bucket("files", id, was({ name: "assets" }))',
  },
  {
    edit: "a rename of a component",
    before: 'fill("blog", site("blog"))',
    after: 'fill("news", site("news", was({ name: "blog" })))',
  },
  {
    edit: "a move into a component",
    before: 'fill("blog", site("blog"))',
    after:
      'fill("blog", site("blog", { parent: site("app", {}, "App"), ...was({ parent: pulumi.rootStackResource }) }))',
  },
  {
    edit: "a new type",
    before: 'fill("blog", site("blog"))',
    after: 'fill("blog", site("blog", was({ type: "test:index:Site" }), "App"))',
  },
  {
    edit: "a new domain for the stack's own zone",
    before: 'records(new Zone("site", id, "example.com").id)',
    after: 'records(new Zone("site", id, "example.org").id)',
    changes: replaced("mail", "site", "www"),
  },
  {
    edit: "a new domain from a setting",
    before: `records("${OLD}")`,
    after: `records("${NEW}")`,
    changes: replaced("mail", "www"),
  },
  {
    edit: "a zone that is made again",
    before: 'records(new Zone("site", id, "example.com", { deleteBeforeReplace: true }).id)',
    flags: { replace: ["**::site"] },
    changes: replaced("mail", "site", "www"),
  },
  {
    edit: "a change of scope from a zone to its account",
    before: `policy({ zoneId: "${OLD}" })`,
    after: "policy({ accountId: id })",
    changes: replaced("policy"),
  },
  {
    edit: "a change of scope from an account to its zone",
    before: "policy({ accountId: id })",
    after: `policy({ zoneId: "${OLD}" })`,
    changes: replaced("policy"),
  },
  {
    edit: "an import",
    before: 'new Bucket("assets", id)',
    after: `new Bucket("assets", id); new Bucket("files", id, { import: "${A}/files" })`,
    changes: ["import files"],
  },
];

test.each(EDITS)("$edit", async ({ before, after = before, flags = {}, changes = [] }) => {
  async function edited(firstLines) {
    const stack = await deployed(firstLines + before);
    stack.setZones({ [OLD]: A, [NEW]: A });
    stack.setProgram(firstLines + after);
    return stack;
  }
  const changesOf = async (stack, work = () => stack.succeeds("up", flags)) =>
    (await stack.callsDuring(work)).filter((call) => !call.startsWith("getZone"));

  expect(await changesOf(await edited(WITHOUT))).toEqual(changes);

  const stack = await edited(WITH);
  const deployedState = scratchFile(await stack.pulumi("stack", "export"), "state.json");
  await stack.succeeds("preview", flags);
  expect(await changesOf(stack)).toEqual(changes);

  for (const mistake of [AS.wrongVariable, { CLOUDFLARE_API_TOKEN: "dead-token" }]) {
    await stack.pulumi("stack", "import", "--file", deployedState);
    const endAndCorrect = async () => {
      stack.runAs(mistake);
      await stack.fails("up", flags);
      stack.runAs(AS.owner);
      await stack.succeeds("up", flags);
    };
    expect(await changesOf(stack, endAndCorrect)).toEqual(changes);
  }
});
