// Preloaded into the engine tests' Node processes. Half of the time that @pulumi/pulumi takes to
// load goes on two modules of its closure serializer, so here they load on first use.
const Module = require("node:module");

const load = Module._load;
Module._load = (request, ...rest) => {
  if (!/^@npmcli\/arborist$|\/typescript-shim$/.test(request)) return load(request, ...rest);
  let loaded;
  const get = (_, key) => key === "__esModule" || (loaded ??= load(request, ...rest))[key];
  return new Proxy({}, { get });
};
