import fc from "fast-check";
import { getCloudflareUser } from "../../provider";
import { chooseAccount } from "../../provider/cloudflare/identity/accounts";
import { cleanPasted } from "../../provider/cloudflare/settings/sources";
import { TOKEN } from "../../tools/standIn/server";
import { A, B, C, memberLogin, useStandIn } from "../support/cloudflare";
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
    return { accounts: listed };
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

test("no name chooses another account than in release 0.6.0, or costs a request more", async () => {
  let newlyChosen = 0;
  await fc.assert(
    fc.asyncProperty(
      worldsWith(["A b", "A  b", "a\tb", "A\u200bb", "Ab", '"Ab"']),
      async (world) => {
        const choice = await choose(world);
        const released = releasedChoice(world.organizations, world.listed, world.named);
        expect(choice.asksForList).toBe(released.asksForList);
        if (released.matches.length > 0) expect(choice).toMatchObject(released);
        else if (choice.accountId !== null) newlyChosen++;
      },
    ),
  );
  expect(newlyChosen).toBeGreaterThan(100);
});

describe("a name that a message prints whole", () => {
  const standIn = useStandIn();
  const noise = [
    " ",
    "  ",
    "\t",
    "\n",
    "\u00a0",
    "\u200b",
    "\u00ad",
    "\ufe0f",
    "\u001b",
    "\ud800",
    "<{%",
    '"',
    "'",
    "“",
    "”",
    "ß",
    "\u0301",
  ];
  const filler = fc.string({ unit: fc.constantFrom(...noise), maxLength: 2 });
  const name = fc.tuple(filler, filler, filler).map(([a, b, c]) => `${a}Acme${b}Ltd${c}`);

  test("chooses its account when pasted back, or says that several match", async () => {
    const seen = new Set();
    await fc.assert(
      fc.asyncProperty(name, name, async (ours, other) => {
        standIn.logins.set(TOKEN, memberLogin({ [A]: ours, [B]: other }));
        const { accountIdError: list } = await getCloudflareUser();
        const [, printed] = new RegExp(`^  ${A}  (.*)$`, "m").exec(list);
        const { accountId, accountIdError } = await getCloudflareUser({ account: printed });

        const pasted = cleanPasted("account", printed);
        const exact = releasedChoice(
          [],
          [
            { id: A, name: ours },
            { id: B, name: other },
          ],
          pasted,
        );
        if (exact.accountId === B) expect(accountId).toBe(B);
        else if (accountId === null) expect(accountIdError).toContain("2 accounts match");
        else expect(accountId).toBe(A);
        seen.add(`${accountId} with ${exact.matches.length} exact`);
      }),
      { numRuns: 500 },
    );
    expect([...seen]).toEqual(
      expect.arrayContaining([`${A} with 0 exact`, `${B} with 1 exact`, "null with 0 exact"]),
    );
  });
});
