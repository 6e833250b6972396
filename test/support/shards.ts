export const pages = (count, version = "old") =>
  Object.fromEntries(
    Array.from({ length: count }, (_, n) => [`site/${n}.html`, `${version} ${"x".repeat(2000)}`]),
  );
export const shardsOf = (fake) => fake.endpoints.filter(({ url }) => url.endsWith(".internal"));
export const unusedShards = (fake) =>
  shardsOf(fake).filter(
    ({ url }) => !fake.endpoints.some(({ traffic_policy }) => traffic_policy.includes(url)),
  );
export const versionsShown = (get, count) => [
  ...new Set(Array.from({ length: count }, (_, n) => get(`/${n}/`).text.slice(0, 3))),
];
