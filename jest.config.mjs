const project = (name, extra) => ({
  displayName: name,
  roots: [`<rootDir>/tests/${name}`],
  preset: "ts-jest",
  ...extra,
});

const setUpBy = (file) => ({ globalSetup: `<rootDir>/tests/support/${file}` });

export default {
  projects: [
    project("unit"),
    project("engine", setUpBy("installEngine.ts")),
    project("package", setUpBy("packCheckout.ts")),
  ],
  // An engine test spends much of its time waiting on Pulumi's processes.
  maxWorkers: "100%",
  testTimeout: 600_000,
};
