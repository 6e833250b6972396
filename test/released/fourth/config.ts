import type { Config } from "sitebuilder/cli";

// Your editor lists every setting, with its meaning and its default.
const config: Config = {
  build: {
    src: "src",
    defaultLayout: ["page", "base"],
    readmeIndex: true,
    mergeTags: true,
    holdFuture: true,
    strictPrivacy: true,
  },
  plugins: {
    // The key and the address come from NGROK_API_KEY and NGROK_ENDPOINT_URL.
    ngrok: {
      layout: "auto",
      guardAccess: true,
    },
    linkCheck: { broken: "warn" },
  },
};

export default config;
