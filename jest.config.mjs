const project = (name, extra) => ({
  displayName: name,
  roots: [`<rootDir>/tests/${name}`],
  preset: "ts-jest",
  ...extra,
});

const engine = { globalSetup: "<rootDir>/tests/support/installEngine.ts" };

export default {
  projects: [project("unit"), project("engine", engine), project("package", engine)],
  // An engine test spends much of its time waiting on Pulumi's processes.
  maxWorkers: "100%",
  testTimeout: 600_000,
};
