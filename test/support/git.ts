import { execFileSync } from "node:child_process";

/** Returns a function that runs git in a folder, as if it were noon on the day that it is given first. */
export const gitIn =
  (cwd) =>
  (day, ...args) =>
    execFileSync(
      "git",
      ["-c", "user.name=a", "-c", "user.email=a@example.com", "-c", "commit.gpgsign=false", ...args],
      {
        cwd,
        env: { ...process.env, GIT_COMMITTER_DATE: `${day}T12:00:00Z` },
        stdio: "ignore",
      },
    );
