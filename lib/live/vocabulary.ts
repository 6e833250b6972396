const under = (prefix: string, names: string): string[] =>
  names.split(" ").map((name) => `${prefix}.${name}`);

/** ngrok's variables that hold one value. */
export const VALUES: string[] = [
  ...under("req", "method host user_agent"),
  ...under("req.url", "path raw_path query scheme host authority"),
  ...under("conn", "client_ip client_port server_ip server_port server_region ts.start"),
  ...under("conn.geo", "city country country_code subdivision latitude longitude radius"),
  ...under("endpoint", "addr host id port protocol type url"),
  "time.now",
];

/** Those that hold keys of any name. */
export const MAPS: string[] = [
  "req.headers",
  "req.cookies",
  "req.url.query_params",
  "conn.k8s.pod",
  "vars",
  "actions.ngrok",
];

/** Functions that read the request, or differ on each. */
export const REQUEST_FUNCTIONS: string[] =
  "getReqHeader hasReqHeader getQueryParam hasQueryParam rand.double rand.int".split(" ");

/** Macros whose first argument names a variable for the others. */
export const LOOPS: string[] = "all exists exists_one filter map".split(" ");

export const FUNCTIONS: string[] = [
  ...REQUEST_FUNCTIONS,
  ...LOOPS,
  ..."has size int uint double string bool bytes dyn type timestamp duration inCidrRange".split(" "),
  ..."contains startsWith endsWith matches indexOf replace format split join substring lower upper".split(
    " ",
  ),
  ..."escapeUrl unescapeUrl decodeBase64 encodeBase64 md5 sha256".split(" "),
  ..."getFullYear getMonth getDate getDayOfMonth getDayOfWeek getDayOfYear getHours getMinutes getSeconds".split(
    " ",
  ),
];
