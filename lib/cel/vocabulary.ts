// Names alone: they tell an expression from text such as `${req.body}`. Types are for the output that runs them.

const words = (text: string): string[] => text.split(/\s+/);
const under = (prefixes: string, names: string): string[] =>
  words(prefixes).flatMap((prefix) => words(names).map((name) => `${prefix}.${name}`));

const ADDRESSES = "conn.client_ip conn.server_ip";
const CERTIFICATES = "conn.tls.client conn.tls.server";
const PLACE = "city continent country country_code is_eu metro_code subdivision timezone";

/** ngrok's variables that a page can print. */
export const VALUES: string[] = [
  ...under("req", "method host user_agent url version location content_encoding content_length content_type"),
  ...under("req", "content_type.raw ts.body_received ts.header_received"),
  ...under("req.url", "path raw_path query scheme host authority port raw uri user_password"),
  ...under("req.user_agent", "name version os os_version device url is_mobile is_tablet is_desktop is_bot"),
  ...under("conn", "client_ip client_port server_ip server_port server_region ts.start bytes_in bytes_out"),
  ...under("conn.geo", "city country country_code subdivision latitude longitude radius"),
  ...under(ADDRESSES, "categories is_on_blocklist is_tor_node as.number as.organization"),
  ...under(under(ADDRESSES, "geo.location").join(" "), `${PLACE} latitude longitude postal_code radius`),
  ...under(under(ADDRESSES, "geo.registered_location").join(" "), PLACE),
  ...under("conn.tls", "cipher_suite ja4_fingerprint negotiated_alpn session_resumed sni version client.pem"),
  ...under(
    CERTIFICATES,
    "extensions issuer subject san serial_number signature_algorithm validity.not_after validity.not_before",
  ),
  ...under(CERTIFICATES, "san.dns_names san.email_addresses san.ip_addresses san.uris"),
  ...under(
    under(CERTIFICATES, "issuer subject").join(" "),
    "common_name country locality organization organizational_unit postal_code province street_address",
  ),
  ...under("endpoint", "addr host id port protocol type url"),
  "time.now",
];

/** Those that hold keys of any name. */
export const MAPS: string[] = [
  ...under("req", "headers trailers cookies url.query_params content_type.parameters"),
  ...words("conn.k8s.pod vars actions.ngrok"),
];

/** Functions that read the request, or differ on each. */
export const REQUEST_FUNCTIONS: string[] = words(
  "getReqHeader hasReqHeader getReqCookie hasReqCookie getQueryParam hasQueryParam rand.double rand.int",
);

/** Macros whose first argument names a variable for the others. */
export const LOOPS: string[] = words("all exists exists_one filter map sortBy");

const HASHES = "crc32 crc64 md5 sha1 sha256 sha512 xxhash64";

export const FUNCTIONS: string[] = [
  ...REQUEST_FUNCTIONS,
  ...LOOPS,
  ...under("hash", HASHES),
  ...under("base64 json queryString", "encode decode"),
  ...words(`${HASHES} basic_auth.encode lists.range strings.quote url.escape url.parse url.unescape
    has size int uint double string bool bytes dyn type timestamp duration inCidrRange inCidrRanges
    contains startsWith endsWith matches indexOf lastIndexOf charAt replace format split join substring
    lower upper lowerAscii upperAscii trim reverse slice flatten sort distinct
    escapeUrl unescapeUrl parseUrl decodeBase64 encodeBase64 decodeJson encodeJson decodeQueryString
    encodeQueryString isJson isPrivateIp isQueryString isURL getFullYear getMonth getDate getDayOfMonth
    getDayOfWeek getDayOfYear getHours getMinutes getSeconds getMilliseconds`),
];

/** What stands before the dot in a function's name. */
export const NAMESPACES: string[] = ["secrets", ...FUNCTIONS.flatMap((name) => name.split(".").slice(0, -1))];
