// Types for the modules of undici that agent.ts loads without its index.

declare module "undici/lib/api" {
  const methods: object;
  export default methods;
}

declare module "undici/lib/dispatcher/client" {
  export { Client as default } from "undici";
}

declare module "undici/lib/dispatcher/dispatcher" {
  export { Dispatcher as default } from "undici";
}

declare module "undici/lib/dispatcher/proxy-agent" {
  export { ProxyAgent as default } from "undici";
}
