import * as pulumi from "@pulumi/pulumi";
import fc from "fast-check";
import { describeChoice } from "../../provider/program/guard/intent";
import { decideChange, findChange, likelySource } from "../../provider/program/guard/change";
import { explainRefusedChange } from "../../provider/program/guard/messages";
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
    return to === from ||
      decideChange({ from, to }, likelySource({ to }, accepted), isLocked) === "refuse"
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

const BUCKET = "cloudflare:index:Bucket";
const spelling = fc.constantFrom(A, A.toUpperCase(), `${A}\n`, ` ${A}`);
// Marked, so that a message that holds one can be told from one that does not.
const marked = fc.string().map((text) => `§${text}`);
const noId = fc.oneof(
  fc.constantFrom("", " ", undefined, null, A.slice(1), `${A}0`, 0, false, 1_234_567),
  marked,
  fc.array(marked),
  fc.record({ id: marked }),
);
const wrap = fc.constantFrom((value) => value, pulumi.output, pulumi.secret);
const place = fc.constantFrom(
  (accountId) => ({ accountId }),
  (id) => ({ account: { id } }),
);
const anyResource = fc.record({
  stored: spelling,
  input: fc.oneof(spelling, noId, fc.constantFrom(B, pulumi.unknown)),
  zoneId: fc.constantFrom(undefined, undefined, "", C),
  wrap,
  storedPlace: place,
  place,
  kind: fc.constantFrom(
    ...Array(3).fill({ type: BUCKET, custom: true }),
    { type: BUCKET, custom: false },
    { type: "pulumi-nodejs:dynamic:Resource", custom: true },
  ),
  isLocked: fc.constantFrom(true, true, false),
});

test("under the lock only the stored text passes, and no value that is no id is printed", async () => {
  const outcomes = { passed: 0, refused: 0 };
  await fc.assert(
    fc.asyncProperty(anyResource, async (given) => {
      const { stored, input, zoneId, wrap, storedPlace, place, kind, isLocked } = given;
      const state = stateOf([kind.type, "assets", storedPlace(stored)]);
      // The engine sends an unknown value as an output.
      const value = input === pulumi.unknown ? pulumi.output(input) : wrap(input);
      const resource = { ...kind, name: "assets", props: { ...place(value), zoneId }, opts: {} };
      const change = await findChange(resource, async () =>
        state.resources.get(`${kind.type}::assets`),
      );
      const isRefused = !!change && decideChange(change, undefined, isLocked) === "refuse";

      const passes = input === stored || input === pulumi.unknown || (input == null && !!zoneId);
      const isCloudflares = kind.custom && kind.type === BUCKET;
      expect(isRefused).toBe(isLocked && (isCloudflares ? !passes : input === B));
      outcomes[isRefused ? "refused" : "passed"]++;
      if (!isRefused) return;

      const message = explainRefusedChange(change, undefined, { names: {}, isLocked });
      expect(message).toContain(`"assets" (${kind.type}) is in Cloudflare account ${A}`);
      expect(message).toContain(stored === A ? `the id ${A} again` : JSON.stringify(stored));
      const rest = message.replaceAll(new RegExp(`\\b${A}\\b`, "gi"), "");
      expect(rest).not.toMatch(new RegExp(`§|${A.slice(1)}|1234567`));
    }),
    { seed: 20_261_224, numRuns: 1500 },
  );
  expect(Math.min(outcomes.passed, outcomes.refused)).toBeGreaterThan(300);
});
