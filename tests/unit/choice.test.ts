import fc from "fast-check";
import { chooseAccount } from "../../provider/cloudflare/identity/accounts";
import { A, B, C } from "../support/cloudflare";
import { releasedChoice } from "../support/releasedChoice";

fc.configureGlobal({ seed: 20_261_224, numRuns: 5000 });

/** Users with few ids and names, so that clashes are the rule. */
function worldsWith(names: string[]) {
  const id = fc.constantFrom(A, B, C, null, null);
  const name = fc.constantFrom(...names, null);
  const status = fc.constantFrom("member", "member", null, "invited");
  const roles = fc.array(fc.constantFrom("a", "b"), { maxLength: 1 });
  return fc.record({
    organizations: fc.array(fc.record({ id, name, status, roles }), { maxLength: 4 }),
    listed: fc.array(fc.record({ id, name }), { maxLength: 4 }),
    named: fc.constantFrom(undefined, A, ...names.map((each) => each.trim()).filter(Boolean)),
  });
}

async function choose({ organizations, listed, named }) {
  let asksForList = false;
  const choice = await chooseAccount(organizations, named, async () => {
    asksForList = true;
    return listed;
  });
  return { ...choice, asksForList };
}

test("every choice, each id that is filled in and each request are those of release 0.6.0", async () => {
  let filledIn = 0;
  const countIds = (list) => list.filter(({ id }) => id !== null).length;
  await fc.assert(
    fc.asyncProperty(worldsWith(["Shop", "shop ", "Blog", "", B]), async (world) => {
      const choice = await choose(world);
      expect(choice).toMatchObject(releasedChoice(world.organizations, world.listed, world.named));
      filledIn += countIds(choice.organizations) - countIds(world.organizations);
    }),
  );
  expect(filledIn).toBeGreaterThan(100);
});
