// What the engine shows a transform of a resource.

import * as pulumi from "@pulumi/pulumi";
import type { Alias } from "@pulumi/pulumi/proto/alias_pb";
import type { TransformRequest } from "@pulumi/pulumi/proto/resource_pb";
import { propertyOf } from "../../shared/propertyOf";
import { keyOf, keyOfUrn } from "./urns";

/** What stands for an input that is not known yet. */
export const UNKNOWN = Symbol("unknown");

/** The provider that a resource will be given to. */
export interface SeenProvider {
  /** Empty for a default provider, which the other two fields then choose. */
  reference: string;
  version: string;
  downloadUrl: string;
}

/** A resource that the engine is about to register. */
export interface SeenResource {
  type: string;
  name: string;
  key: string;
  /** Empty where it has no parent. */
  parentKey: string;
  aliases: Alias[];
  /** False for a component. */
  custom: boolean;
  provider: SeenProvider;
  ignoreChanges: string[];
  /** The keys of the resources that it depends on. */
  dependencies: string[];
  /** The input at a path, even a secret one. It is undefined where it is absent, or UNKNOWN. */
  inputAt: (path: string[]) => unknown;
}

/** The resource in a request. An input is decoded only when it is asked for. */
export function seenIn(request: TransformRequest): SeenResource {
  const [type, name, options] = [request.getType(), request.getName(), request.getOptions()];
  const inputs = request.getProperties()?.getFieldsMap();
  const parentKey = keyOfUrn(request.getParent());
  return {
    type,
    name,
    key: keyOf(parentKey, type, name),
    parentKey,
    aliases: options?.getAliasesList() ?? [],
    custom: request.getCustom(),
    provider: {
      reference: options?.getProvider() ?? "",
      version: options?.getVersion() ?? "",
      downloadUrl: options?.getPluginDownloadUrl() ?? "",
    },
    ignoreChanges: options?.getIgnoreChangesList() ?? [],
    dependencies: options?.getDependsOnList().map(keyOfUrn) ?? [],
    inputAt: ([first = "", ...rest]) => valueAt(inputs?.get(first)?.toJavaScript(), rest),
  };
}

/** The value at a path, even within a secret. It is undefined where it is absent, or UNKNOWN. */
export function valueAt(value: unknown, path: string[]): unknown {
  const { specialSigKey, specialSecretSig, specialOutputValueSig, unknownValue } = pulumi.runtime;
  if (value === unknownValue) return UNKNOWN;
  const signature = propertyOf(value, specialSigKey);
  if (signature === specialSecretSig || signature === specialOutputValueSig) {
    const wrapped = propertyOf(value, "value");
    return wrapped === undefined ? UNKNOWN : valueAt(wrapped, path);
  }
  const [key, ...rest] = path;
  return key === undefined ? (value ?? undefined) : valueAt(propertyOf(value, key), rest);
}
