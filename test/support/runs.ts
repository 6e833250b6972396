/** How often a property is tried: a quarter of `full`, all of it with `THOROUGH=1` as in `.ci/run`, or `RUNS` times. */
export const runs = (full) => Number(process.env.RUNS ?? (process.env.THOROUGH ? full : Math.ceil(full / 4)));
