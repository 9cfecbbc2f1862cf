// Types for the three modules of undici that agent.ts loads without its index.

declare module "undici/lib/api" {
  const methods: object;
  export default methods;
}

declare module "undici/lib/dispatcher/dispatcher" {
  export { Dispatcher as default } from "undici";
}

declare module "undici/lib/dispatcher/env-http-proxy-agent" {
  export { EnvHttpProxyAgent as default } from "undici";
}
