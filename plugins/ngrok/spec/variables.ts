import { PHASES, type Phase } from "./Policy.ts";

export const TIMESTAMP = "google.protobuf.Timestamp";
const STRINGS = "list<string>";
const STRING_MAP = "map<string, string>";
export const LIST_MAP = "map<string, list<string>>";
const COOKIES = "map<string, list<dyn>>";

type Entries = [name: string, type: string][];

/** `names` lists the names of each type. */
function under(prefix: string, names: Record<string, string>): Entries {
  return Object.entries(names).flatMap(([type, list]) =>
    list.split(" ").map((name): Entries[number] => [`${prefix}.${name}`, type]),
  );
}

const PLACE = "city continent country country_code metro_code subdivision timezone";
const address = (name: string): Entries => [
  ...under(name, {
    [STRINGS]: "categories",
    bool: "is_on_blocklist is_tor_node",
    int: "as.number",
    string: "as.organization",
  }),
  ...under(`${name}.geo.location`, {
    string: `${PLACE} latitude longitude postal_code radius`,
    bool: "is_eu",
  }),
  ...under(`${name}.geo.registered_location`, { string: PLACE, bool: "is_eu" }),
];

const certificate = (name: string): Entries => [
  ...under(name, {
    string: "issuer subject san serial_number signature_algorithm",
    [STRINGS]: "san.dns_names san.email_addresses san.ip_addresses san.uris",
    [TIMESTAMP]: "validity.not_after validity.not_before",
    "list<dyn>": "extensions",
  }),
  ...["issuer", "subject"].flatMap((party) =>
    under(`${name}.${party}`, {
      string: "common_name",
      [STRINGS]: "country locality organization organizational_unit postal_code province street_address",
    }),
  ),
];

const message = (name: string): Entries =>
  under(name, {
    string: "content_type content_type.raw location",
    int: "content_length",
    [STRINGS]: "content_encoding",
    [STRING_MAP]: "content_type.parameters",
    [LIST_MAP]: "headers trailers",
    [COOKIES]: "cookies",
  });

/**
 * Each documented variable's CEL type. The names are flat, dots and all: `req.url` is a string, and so is
 * `req.url.path`.
 */
export const VARIABLES: ReadonlyMap<string, string> = new Map([
  ...under("conn", {
    string: "client_ip server_ip server_region",
    int: "bytes_in bytes_out client_port server_port",
    [TIMESTAMP]: "ts.start",
  }),
  ...address("conn.client_ip"),
  ...address("conn.server_ip"),
  ...under("conn.geo", { string: "city country country_code latitude longitude radius subdivision" }),
  ...under("conn.k8s.pod", {
    string: "id metadata.name metadata.namespace metadata.error_code metadata.error_message",
    [STRING_MAP]: "metadata.annotations",
  }),
  ...under("conn.tls", {
    string: "cipher_suite ja4_fingerprint negotiated_alpn sni version client.pem",
    bool: "session_resumed",
  }),
  ...certificate("conn.tls.client"),
  ...certificate("conn.tls.server"),
  ...under("endpoint", { string: "addr host id protocol type url", int: "port" }),
  ...message("req"),
  ...under("req", {
    string: "host method url user_agent version",
    [TIMESTAMP]: "ts.body_received ts.header_received",
  }),
  ...under("req.url", {
    string: "authority host path query raw raw_path scheme uri user_password",
    int: "port",
    [LIST_MAP]: "query_params",
  }),
  ...under("req.user_agent", {
    string: "name version os os_version device url",
    bool: "is_mobile is_tablet is_desktop is_bot",
  }),
  ...message("res"),
  ["res.status_code", "int"],
  ["time.now", "string"],
  ["vars", "map<string, dyn>"],
  ["actions.ngrok", "map<string, dyn>"],
]);

/** The phases in which a variable or a macro has something to read. */
export function phasesOf(name: string): readonly Phase[] {
  if (/^(res\.|(get|has)Res)/.test(name)) return ["on_http_response"];
  return /^(req\.|(get|has)(Req|Query))/.test(name) ? PHASES.slice(1) : PHASES;
}
