import * as pulumi from "@pulumi/pulumi";
import { InvokeResponse } from "@pulumi/pulumi/proto/provider_pb";
import { ResourceInvokeRequest } from "@pulumi/pulumi/proto/resource_pb";
import fc from "fast-check";
import { accountsIn } from "../../provider/program/state/accounts";
import {
  encodeRequest,
  hasMembers,
  holdsText,
  resourcesIn,
  stateIn,
  textOf,
  encodedAt,
} from "../../provider/program/engine/decodeState";
import { A, B } from "../support/cloudflare";
import { answerWith, secret } from "../support/state";

fc.configureGlobal({ seed: 20_261_221, numRuns: 300 });

const text = fc.oneof(
  fc.string({ unit: "grapheme" }),
  fc.constantFrom(A, B, "", "\ufeffmarked", "long".repeat(5000)),
);
const key = fc.oneof(fc.constantFrom("accountId", "account", "id", "value", "", "é"), fc.uuid());
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(text, fc.double(), fc.boolean(), fc.constant(null)),
    fc.array(tie("value"), { maxLength: 3 }),
    fc.dictionary(key, tie("value"), { maxKeys: 4 }),
    tie("value").map(secret),
  ),
}));
const resource = fc.record({ type: fc.constantFrom("cloudflare:a:B", "a:b:C"), outputs: value });
const answer = fc.dictionary(fc.uuid(), resource, { maxKeys: 4 }).map(answerWith);

const bySdk = (bytes) => InvokeResponse.deserializeBinary(bytes).getReturn().toJavaScript().outputs;

function expectSame(encoded, decoded) {
  while (pulumi.runtime.isRpcSecret(decoded)) decoded = decoded.value;
  const members = decoded?.constructor === Object ? Object.entries(decoded) : [];
  expect([textOf(encoded), hasMembers(encoded)]).toEqual([
    typeof decoded === "string" ? decoded : undefined,
    members.length > 0,
  ]);
  expect(holdsText(encoded, A)).toBe(JSON.stringify(decoded).includes(A));
  expect(encodedAt(encoded, "missing", "too")).toBeUndefined();
  for (const [name, member] of members) expectSame(encodedAt(encoded, name), member);
}

test("every value of any state is what the SDK's decoder finds", () => {
  fc.assert(
    fc.property(answer, (bytes) => {
      const [ours, theirs] = [[...resourcesIn(bytes)], bySdk(bytes)];
      expect(ours.map(({ urn }) => urn).sort()).toEqual(Object.keys(theirs).sort());
      for (const { urn, type, outputs } of ours) {
        expect(type).toBe(theirs[urn].type);
        expectSame(outputs, theirs[urn].outputs);
      }
    }),
  );
});

test("the SDK reads the request", () => {
  fc.assert(
    fc.property(text, text, (token, stackName) => {
      const request = ResourceInvokeRequest.deserializeBinary(
        encodeRequest(token, "stackName", stackName),
      );
      expect([request.getTok(), request.getArgs().toJavaScript()]).toEqual([token, { stackName }]);
    }),
  );
});

test("an answer that is cut short anywhere is an error, not a smaller state", () => {
  fc.assert(
    fc.property(answer, fc.nat(), (bytes, place) => {
      expect(() => [...resourcesIn(bytes.subarray(0, place % bytes.length))]).toThrow();
    }),
  );
});

test.each([
  ["no resources", new InvokeResponse().serializeBinary()],
  ["resources that are no object", answerWith("none")],
  ["a resource without a type", answerWith({ urn: { outputs: {} } })],
  ["a number for a message", [0x08, 0x01, ...answerWith({})]],
  ["a length of 4 GB", [0x0a, 0xff, 0xff, 0xff, 0xff, 0x0f]],
  ["a number without an end", Array(1000).fill(0xff)],
  ["groups within groups", Array(100_000).fill(0x13)],
])("an answer with %s is an error", (_, bytes) => {
  expect(() => [...resourcesIn(Buffer.from(bytes))]).toThrow();
});

const URN = "urn:pulumi:dev::site::a:b:C::c";

test.each([
  ["lack outputs", { [URN]: { type: "a:b:C", results: {} } }],
  ["have their outputs as text", { [URN]: { type: "a:b:C", outputs: "{}" } }],
  ["are not under their URNs", { c: { type: "a:b:C", outputs: {} } }],
])("a state whose resources %s is an error, and not an empty one", (_, resources) => {
  expect(() => stateIn(answerWith(resources))).toThrow("No resource has");
});

test("a state without resources, or with empty outputs, is no error", () => {
  const states = [{}, { [URN]: { type: "a:b:C", outputs: {} } }];
  expect(states.map((state) => stateIn(answerWith(state)).length)).toEqual([0, 1]);
});

test("damaged bytes give an error or a state, and never one that the SDK reads otherwise", () => {
  const bytes = answerWith({
    "urn:pulumi:dev::site::a": { type: "cloudflare:a:B", outputs: { accountId: secret(A), n: 1 } },
    "urn:pulumi:dev::site::b": { type: "cloudflare:a:B", outputs: { account: { id: B } } },
  });
  const inUse = (damaged) => {
    try {
      return [...accountsIn(resourcesIn(damaged)).inUse.keys()].sort();
    } catch {
      return undefined;
    }
  };
  const outcomes = { error: 0, compared: 0 };
  const damage = fc.tuple(fc.nat(bytes.length - 1), fc.nat(255));
  fc.assert(
    fc.property(damage, ([place, byte]) => {
      const damaged = Buffer.from(bytes).fill(byte, place, place + 1);
      const ours = inUse(damaged);
      if (!ours) return void outcomes.error++;
      let rewritten;
      try {
        rewritten = answerWith(bySdk(damaged));
      } catch {
        // The damage is in a value that the guard has no need to read.
        return;
      }
      outcomes.compared++;
      expect(ours).toEqual(inUse(rewritten));
    }),
    { numRuns: 2000 },
  );
  expect(Math.min(outcomes.error, outcomes.compared)).toBeGreaterThan(100);
});
