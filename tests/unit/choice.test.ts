import fc from "fast-check";
import { getCloudflareUser } from "../../provider";
import { hasIdOrFoldedName } from "../../provider/cloudflare/identity/names";
import { cleanPasted } from "../../provider/cloudflare/settings/sources";
import { TOKEN } from "../../tools/standIn/server";
import { A, B, memberLogin, useStandIn } from "../support/cloudflare";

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

        const exact = [
          { id: A, name: ours },
          { id: B, name: other },
        ].filter(hasIdOrFoldedName(cleanPasted("account", printed)));
        if (exact.length === 1) expect(accountId).toBe(exact[0].id);
        else if (accountId === null) expect(accountIdError).toContain("2 accounts match");
        else expect(accountId).toBe(A);
        seen.add(`${accountId} with ${exact.length} exact`);
      }),
      { seed: 20_261_224, numRuns: 500 },
    );
    expect([...seen]).toEqual(
      expect.arrayContaining([`${A} with 0 exact`, `${B} with 1 exact`, "null with 0 exact"]),
    );
  });
});
