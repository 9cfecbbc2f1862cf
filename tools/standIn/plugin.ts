// Stands in for pulumi-resource-cloudflare, so that programs on the real @pulumi/cloudflare run on
// the real engine. It stores each resource's inputs, sends nothing, and keeps a journal in the file
// STAND_IN_JOURNAL. It fails to create the resource that STAND_IN_FAILS_TO_CREATE names, and reads
// the one in STAND_IN_DRIFTED as changed.

import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { main } from "@pulumi/pulumi/provider/server";
import { propertyOf } from "../../provider/shared/propertyOf";
import { addTo, readJournal, type Entry } from "./journal";
import type { Wire } from "./wire";
import { getZone, inputsOfZone, isGone } from "./zones";

const JOURNAL = process.env.STAND_IN_JOURNAL ?? "";

// As at Cloudflare, a resource cannot change its account or zone, nor a zone its domain.
const PLACE = ["accountId", "account", "zoneId"];
const fixedIn = (urn: string): string[] => (isZone(urn) ? [...PLACE, "name"] : PLACE);

const isZone = (urn: string): boolean => urn.includes(":Zone::");
const nameIn = (urn: string): string | undefined => urn.split("::").at(-1);

// The real plugin has every resource's id among its outputs. Only a zone's matters here.
function outputsOf(urn: string, id: string, props: Wire): Wire {
  return isZone(urn) ? { ...props, id } : props;
}

function note(call: Entry["call"], urn: string, id: string, props: Wire): void {
  const account = [props.accountId, propertyOf(props.account, "id")].find(
    (value) => typeof value === "string",
  );
  addTo(JOURNAL, { call, name: nameIn(urn), id, account });
}

void main(
  {
    version: process.env.STAND_IN_VERSION,
    check: (_urn, _olds, inputs: Wire) => Promise.resolve({ inputs }),
    diff: (id, urn, olds: Wire, news: Wire) =>
      Promise.resolve({
        changes: !isDeepStrictEqual(olds, outputsOf(urn, id, news)),
        replaces: fixedIn(urn).filter((key) => !isDeepStrictEqual(olds[key], news[key])),
      }),
    create(urn, inputs: Wire) {
      if (nameIn(urn) === process.env.STAND_IN_FAILS_TO_CREATE)
        return Promise.reject(new Error("The stand-in was told not to create this resource."));
      const id = randomUUID().replaceAll("-", "");
      note("create", urn, id, inputs);
      return Promise.resolve({ id, outs: outputsOf(urn, id, inputs) });
    },
    read(id, urn, props: Wire) {
      if (isGone(props.zoneId)) return Promise.resolve({});
      // An import brings only an id, which is a zone's or starts with the account's.
      const inputs = id.includes("/") ? { accountId: id.split("/")[0] } : inputsOfZone(id);
      if (inputs && Object.keys(props).length === 0) note("import", urn, id, inputs);
      const drift = nameIn(urn) === process.env.STAND_IN_DRIFTED && { drifted: true };
      const outputs = outputsOf(urn, id, { ...inputs, ...props, ...drift });
      return Promise.resolve({ id, inputs, props: outputs });
    },
    update(id, urn, _olds, inputs: Wire) {
      note("update", urn, id, inputs);
      return Promise.resolve({ outs: outputsOf(urn, id, inputs) });
    },
    delete(id, urn, props: Wire) {
      note("delete", urn, id, props);
      return Promise.resolve();
    },
    async invoke(token, { zoneId }: Wire) {
      if (token !== "cloudflare:index/getZone:getZone" || typeof zoneId !== "string")
        throw new Error("The stand-in can only look a zone up by its id.");
      addTo(JOURNAL, { call: "getZone", id: zoneId });
      return { outputs: await getZone(zoneId, readJournal(JOURNAL)) };
    },
  },
  process.argv.slice(2),
);
