import * as pulumi from "@pulumi/pulumi";
import { TransformRequest } from "@pulumi/pulumi/proto/resource_pb";
import fc from "fast-check";
import { Struct } from "google-protobuf/google/protobuf/struct_pb";
import { seenIn } from "../../provider/program/engine/seenResource";
import { findChange } from "../../provider/program/guard/resourceCheck/change";
import { explainMove } from "../../provider/program/guard/resourceCheck/explainMove";
import { findMove } from "../../provider/program/guard/resourceCheck/move";
import { A, B, C } from "../support/cloudflare";
import { secret, stateOf } from "../support/state";

const { specialSigKey, specialOutputValueSig, unknownValue } = pulumi.runtime;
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
// The forms in which the engine sends a value.
const output = (value) => ({
  [specialSigKey]: specialOutputValueSig,
  ...(value !== unknownValue && { value }),
});
const wrap = fc.constantFrom(
  (value) => value,
  output,
  secret,
  (value) => secret(output(value)),
);
const place = fc.constantFrom(
  (accountId) => ({ accountId }),
  (id) => ({ account: { id } }),
);
const anyResource = fc.record({
  stored: spelling,
  input: fc.oneof(spelling, noId, fc.constantFrom(B, unknownValue)),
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
      const inputs = JSON.parse(
        JSON.stringify({ ...place(input === undefined ? input : wrap(input)), zoneId }),
      );
      const request = new TransformRequest()
        .setType(kind.type)
        .setName("assets")
        .setCustom(kind.custom);
      const resource = seenIn(request.setProperties(Struct.fromJavaScript(inputs)));
      const stands = state.resources.get(`${kind.type}::assets`);
      const change = findChange(resource, stands);
      const move = change && (await findMove(change, stands, state, async () => ({ account: B })));
      const isRefused = !!move;

      const passes = input === stored || input === unknownValue;
      const isCloudflares = kind.custom && kind.type === BUCKET;
      expect(isRefused).toBe(isCloudflares ? !passes : input === B);
      outcomes[isRefused ? "refused" : "passed"]++;
      if (!isRefused) return;

      const message = explainMove(resource, move, state, {});
      expect(message).toContain(`"assets" (${kind.type}) is in Cloudflare account ${A}`);
      expect(message).toContain(stored === A ? `the id ${A} again` : JSON.stringify(stored));
      const rest = message.replaceAll(new RegExp(`\\b${A}\\b`, "gi"), "");
      expect(rest).not.toMatch(new RegExp(`§|${A.slice(1)}|1234567`));
    }),
    { seed: 20_261_224, numRuns: 1500 },
  );
  expect(Math.min(outcomes.passed, outcomes.refused)).toBeGreaterThan(300);
});

const Z = "2".repeat(32);

test.each([
  ["its zone", { zoneId: Z }, { zoneId: Z }, undefined],
  ["an unknown zone", { zoneId: Z }, { zoneId: unknownValue }, undefined],
  ["another zone", { zoneId: Z }, { zoneId: C }, "zone"],
  ["an empty zone", { zoneId: Z }, { zoneId: "" }, "zone"],
  ["no zone", { zoneId: Z }, {}, "zone"],
  ["an account in place of its zone", { zoneId: Z }, { accountId: A }, "zone"],
  ["an account beside its zone", { zoneId: Z }, { accountId: A, zoneId: Z }, undefined],
  ["a zone in place of its account", { accountId: A }, { zoneId: Z }, "account"],
  [
    "its zone, where the account is computed",
    { accountId: A, zoneId: Z },
    { zoneId: Z },
    undefined,
  ],
  ["another such zone", { accountId: A, zoneId: Z }, { zoneId: C }, "zone"],
  [
    "another zone beside its account",
    { accountId: A, zoneId: Z },
    { accountId: A, zoneId: C },
    undefined,
  ],
  [
    "its zone beside another account",
    { accountId: A, zoneId: Z },
    { accountId: B, zoneId: Z },
    "account",
  ],
])("what a resource leaves whose inputs give %s", (_, outputs, inputs, kind) => {
  const leftBy = (type) => {
    const request = new TransformRequest().setType(type).setCustom(true);
    const place = stateOf([type, "www", outputs]).resources.get(`${type}::www`);
    return findChange(seenIn(request.setProperties(Struct.fromJavaScript(inputs))), place)?.from
      .kind;
  };
  expect(leftBy(BUCKET)).toBe(kind);
  expect(leftBy("pulumi-nodejs:dynamic:Resource")).toBe(
    inputs.accountId === B ? "account" : undefined,
  );
});
