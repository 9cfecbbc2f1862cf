import * as pulumi from "@pulumi/pulumi";
import fc from "fast-check";
import { findChange } from "../../provider/program/guard/change";
import { explainChange } from "../../provider/program/guard/messages";
import { A, B, C } from "../support/cloudflare";
import { stateOf } from "../support/state";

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
});

test("only the stored text passes, and no value that is no id is printed", async () => {
  const outcomes = { passed: 0, refused: 0 };
  await fc.assert(
    fc.asyncProperty(anyResource, async (given) => {
      const { stored, input, zoneId, wrap, storedPlace, place, kind } = given;
      const state = stateOf([kind.type, "assets", storedPlace(stored)]);
      // The engine sends an unknown value as an output.
      const value = input === pulumi.unknown ? pulumi.output(input) : wrap(input);
      const resource = { ...kind, name: "assets", props: { ...place(value), zoneId }, opts: {} };
      const change = await findChange(resource, state.resources.get(`${kind.type}::assets`));
      const isRefused = !!change;

      const passes = input === stored || input === pulumi.unknown || (input == null && !!zoneId);
      const isCloudflares = kind.custom && kind.type === BUCKET;
      expect(isRefused).toBe(isCloudflares ? !passes : input === B);
      outcomes[isRefused ? "refused" : "passed"]++;
      if (!isRefused) return;

      const message = explainChange(resource, change, {});
      expect(message).toContain(`"assets" (${kind.type}) is in Cloudflare account ${A}`);
      expect(message).toContain(stored === A ? `the id ${A} again` : JSON.stringify(stored));
      const rest = message.replaceAll(new RegExp(`\\b${A}\\b`, "gi"), "");
      expect(rest).not.toMatch(new RegExp(`§|${A.slice(1)}|1234567`));
    }),
    { seed: 20_261_224, numRuns: 1500 },
  );
  expect(Math.min(outcomes.passed, outcomes.refused)).toBeGreaterThan(300);
});
