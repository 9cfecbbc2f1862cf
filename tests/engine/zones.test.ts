import { A, B } from "../support/cloudflare";
import { AS, deployed } from "../support/guarded";
import { CLOUDFLARE } from "../support/stack";

const [ZONE, OTHER_ZONE] = ["1".repeat(32), "2".repeat(32)];
const REFUSED = new RegExp(`"www" .* is in Cloudflare zone ${ZONE}, but its inputs give`);

const record = (zoneId, { name = "www", args = "{}" } = {}) => `${CLOUDFLARE}
  const me = new CloudflareUser("me", ${args});
  new cloudflare.DnsRecord("${name}", { zoneId: ${zoneId}, name: "www", type: "TXT", ttl: 1 });`;

test("a record keeps its zone, and both ways to a change that is meant work", async () => {
  const stack = await deployed(record(`"${ZONE}"`));
  stack.setProgram(record('""'));
  expect(await stack.isRefused("up", {}, REFUSED)).toContain("an empty zone id");
  stack.setProgram(record(`"${OTHER_ZONE}"`));
  expect(await stack.isAlwaysRefused(REFUSED, ["**::www"])).toMatch(
    new RegExp(`zone ${OTHER_ZONE}.*Most likely.*new name.*lockAccounts: false`, "s"),
  );
  stack.setProgram(record(`"${ZONE}"`));
  await stack.keepsBuckets({ expectNoChanges: true });

  for (const [zoneId, way] of [
    [OTHER_ZONE, { args: "{ lockAccounts: false }" }],
    [ZONE, { name: "renamed" }],
  ] as const) {
    stack.setProgram(record(`"${zoneId}"`, way));
    await stack.succeeds("up");
    expect((await stack.state()).ofType(":DnsRecord")).toMatchObject([{ outputs: { zoneId } }]);
  }
});

test("a first lookup in the wrong account is refused, and leaves no pin to refuse the right one", async () => {
  const stack = await deployed(record(`"${ZONE}"`));
  stack.setProgram(
    record(`me.accountId.apply((id) => (id === "${B}" ? "${OTHER_ZONE}" : "${ZONE}"))`),
  );
  stack.runAs(AS.wrongVariable);
  await stack.isRefused("up", {}, REFUSED);
  stack.runAs(AS.owner);
  await stack.keepsBuckets();
  expect(await stack.pins()).toEqual([A]);
});
