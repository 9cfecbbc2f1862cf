// Stands in for pulumi-resource-cloudflare, so that programs on the real @pulumi/cloudflare run on
// the real engine. It stores each resource's inputs and sends nothing. It fails to create the
// resource that STAND_IN_FAILS_TO_CREATE names, and reads the one in STAND_IN_DRIFTED as changed.
// It reads each zone as one of the account in STAND_IN_ZONES_IN, if that is set.

import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { main } from "@pulumi/pulumi/provider/server";
import type { Wire } from "./wire";

// As at Cloudflare, a resource cannot change its account or zone.
const PLACE = ["accountId", "account", "zoneId"];

function isNamedBy(variable: string, urn: string): boolean {
  return urn.split("::").at(-1) === process.env[variable];
}

function driftOf(urn: string): Wire {
  const id = process.env.STAND_IN_ZONES_IN;
  if (id && urn.includes(":Zone::")) return { account: { id } };
  return isNamedBy("STAND_IN_DRIFTED", urn) ? { drifted: true } : {};
}

void main(
  {
    version: process.env.STAND_IN_VERSION,
    check: (_urn, _olds, inputs: Wire) => Promise.resolve({ inputs }),
    diff: (_id, _urn, olds: Wire, news: Wire) =>
      Promise.resolve({
        changes: !isDeepStrictEqual(olds, news),
        replaces: PLACE.filter((key) => !isDeepStrictEqual(olds[key], news[key])),
      }),
    create: (urn, outs: Wire) =>
      isNamedBy("STAND_IN_FAILS_TO_CREATE", urn)
        ? Promise.reject(new Error("The stand-in was told not to create this resource."))
        : Promise.resolve({ id: randomUUID().replaceAll("-", ""), outs }),
    read(id, urn, props: Wire) {
      // An import brings only an id, which starts with the account's.
      const inputs = id.includes("/") ? { accountId: id.split("/")[0] } : undefined;
      return Promise.resolve({ id, inputs, props: { ...inputs, ...props, ...driftOf(urn) } });
    },
    update: (_id, _urn, _olds, outs: Wire) => Promise.resolve({ outs }),
    delete: () => Promise.resolve(),
  },
  process.argv.slice(2),
);
