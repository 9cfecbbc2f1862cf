import fc from "fast-check";
import { describeChoice } from "../../provider/program/guard/intent";
import { decideChange } from "../../provider/program/guard/change";
import { decide } from "../../provider/program/guard/verdict";
import { stateForUser } from "../../provider/program/state/accounts";
import { PIN_TYPE, USER_TYPE } from "../../provider/shared/stateFormat";
import { A, B, C } from "../support/cloudflare";
import { stateOf } from "../support/state";

const original = process.env;
afterEach(() => (process.env = original));

const id = fc.constantFrom(A, B, C);
const account = fc.oneof(id, fc.constant("Staging"));
const some = (values) => fc.record(values, { requiredKeys: [] });

const anyUser = fc.record({
  pin: fc.option(fc.record({ pinnedAccountId: id, movedFrom: fc.uniqueArray(id) })),
  args: some({ account, apiToken: fc.constant("token") }),
  // Whatever the read makes of the settings, the guard must hold.
  chosenId: id,
  provenance: fc.record({
    unreached: fc.uniqueArray(id, { maxLength: 1 }),
    isOnlyAccount: fc.boolean(),
  }),
});
const anyRun = fc.record({
  users: fc.array(anyUser, { minLength: 1, maxLength: 3 }),
  resources: fc.array(fc.record({ accountId: id, takesFrom: fc.nat() }), {
    minLength: 1,
    maxLength: 3,
  }),
  config: some({ "cloudflare-user:account": account, "cloudflare:accountId": id }),
  env: some({ CLOUDFLARE_ACCOUNT_ID: account, TARGET: account }),
  isLocked: fc.boolean(),
});

/** The accounts into which the guard lets resources that are in another. */
function accountsEntered({ users, resources, config, env, isLocked }) {
  process.env = env;
  const state = stateOf(
    ...users.map(({ pin }, n) => [`${USER_TYPE}$${PIN_TYPE}`, `user-${n}`, pin]),
    ...resources.map(({ accountId }, n) => ["cloudflare:index:Bucket", `${n}`, { accountId }]),
  );
  const verdicts = users.map(({ args, chosenId, provenance }, n) =>
    decide(
      stateForUser(state, undefined, `user-${n}`),
      describeChoice(chosenId, { args, config }, provenance),
      isLocked,
    ),
  );
  // A refused CloudflareUser gives out no id, but may be too late to stop the others' resources.
  const accepted = verdicts.filter(({ action }) => action !== "refuse");
  return resources.flatMap(({ accountId: from, takesFrom }) => {
    const to = accepted[takesFrom % accepted.length]?.chosen.id ?? from;
    return to === from || decideChange({ from, to }, accepted, isLocked).action === "refuse"
      ? []
      : [to];
  });
}

test("no resource enters another account unless a written id names it, and none under the lock", () => {
  let moves = 0;
  fc.assert(
    fc.property(anyRun, (run) => {
      const inArguments = run.users
        .map(({ args }) => args.account)
        .filter((value) => !Object.values(run.env).includes(value));
      const allowed = run.isLocked ? [] : [...Object.values(run.config), ...inArguments];
      for (const entered of accountsEntered(run)) {
        moves++;
        expect(allowed).toContain(entered);
      }
    }),
    { seed: 20_261_221, numRuns: 1500 },
  );
  expect(moves).toBeGreaterThan(100);
});
