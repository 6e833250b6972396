import { once } from "node:events";
import { createServer } from "node:http";
import { text as readText } from "node:stream/consumers";
import { parse } from "yaml";
import { clock } from "../../plugins/ngrok/deploy/http.ts";
import { readRequest, sendResponse } from "../../plugins/ngrok/edge/http.ts";
import { LocalEdge } from "../../plugins/ngrok/edge/LocalEdge.ts";
import { USUAL_READING } from "../../plugins/ngrok/spec/interpolation.ts";
import { FREE_ACTIONS, limits } from "../../plugins/ngrok/spec/limits.ts";
import { rulesOf } from "../../plugins/ngrok/spec/Policy.ts";
import { refusalsOf } from "../../plugins/ngrok/spec/refusals.ts";

export const KEY = "2fakeKey_0123456789abcdef";
const SHARED_FIELDS = ["url", "traffic_policy", "description", "metadata", "bindings", "pooling_enabled"];

export const refusal = (code, msg = "refused", status = 400) => ({
  status,
  body: { error_code: `ERR_NGROK_${code}`, status_code: status, msg, details: { operation_id: "op_123" } },
});

/** What the edge answers when it fails a request itself. */
export const edgeError = (code, status) => ({
  status,
  headers: { "ngrok-error-code": [`ERR_NGROK_${code}`], "content-type": ["text/plain"] },
  body: Buffer.from(`ERR_NGROK_${code}`),
});

export async function listen(handler) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}`, close };
}

/** ngrok's endpoints API as its OpenAPI file describes it, and an edge that serves what is deployed, on loopback. */
export class FakeNgrok {
  endpoints = [];
  calls = [];
  visits = [];
  free = false;
  maxEndpoints = 1000;
  maxRules = Number.POSITIVE_INFINITY;
  /** ngrok's documents say both. */
  poolingIsFixed = true;
  /** Sends a policy's refusal inside ERR_NGROK_18002, "with code" or "without code". */
  wraps = undefined;
  maxBytes = Number.POSITIVE_INFINITY;
  /** Sees each API call first. It may return an answer, "drop", "hang", "stall" to stop halfway through the body, or "lose" to act and then drop. */
  fault = (_call) => undefined;
  /** Awaited before each API call takes effect. A deploy can name itself after its key: `KEY/name`. */
  hold = async (_call) => {};
  /** How the edge reads what ngrok leaves undocumented. */
  reading = USUAL_READING;
  /** The code with which a rule is refused whose expressions are too long together. */
  countsTogether = undefined;
  /** Sees each answer of the live site, and may return another. */
  tamper = (_response, _request) => undefined;
  #next = 1;
  #turns = {};
  #edges = new Map();
  #servers = [];

  static async start(settings = {}) {
    const fake = Object.assign(new FakeNgrok(), settings);
    fake.#servers = [
      await listen((...args) => fake.#api(...args)),
      await listen((...args) => fake.#site(...args)),
    ];
    [fake.apiUrl, fake.url] = fake.#servers.map(({ url }) => url);
    return fake;
  }

  stop() {
    for (const server of this.#servers) server.close();
  }

  get env() {
    return { NGROK_API_KEY: KEY, NGROK_API_URL: this.apiUrl, NGROK_ENDPOINT_URL: this.url };
  }

  get writes() {
    return this.calls.filter(({ method }) => method !== "GET");
  }

  add(fields) {
    const endpoint = {
      id: `ep_${this.#next++}`,
      type: "cloud",
      metadata: "",
      bindings: ["public"],
      pooling_enabled: false,
      ...fields,
    };
    this.endpoints.push(endpoint);
    return endpoint;
  }

  /** Answers as the endpoints at `url` would, taking turns in a pool. */
  handle(request, url = this.url) {
    const members = this.endpoints.filter((endpoint) => endpoint.url === url);
    this.#turns[url] = (this.#turns[url] ?? -1) + 1;
    const text = members[this.#turns[url] % members.length]?.traffic_policy;
    if (!text) return undefined;
    const forward = (to, forwarded) => this.handle(forwarded, to);
    if (!this.#edges.has(text))
      this.#edges.set(text, new LocalEdge(parse(text), { forward, signedOut: true, reading: this.reading }));
    return this.#edges.get(text).handle(request);
  }

  async #site(message, out) {
    const request = await readRequest(message);
    this.visits.push(request);
    const response = this.handle(request) ?? edgeError(3200, 404);
    sendResponse(this.tamper(response, request) ?? response, out);
  }

  async #api(message, out) {
    const text = await readText(message);
    const call = {
      method: message.method,
      path: message.url,
      bytes: Buffer.byteLength(text),
      time: clock.now(),
    };
    Object.assign(call, { headers: message.headers, body: text ? JSON.parse(text) : {} });
    await this.hold(call);
    this.calls.push(call);
    const fault = this.fault(call);
    if (fault === "hang") return;
    if (fault === "stall") return out.writeHead(200).write('{"endpoints":');
    const { status, headers, body } = fault === "drop" ? {} : fault?.status ? fault : this.#answer(call);
    if (fault === "drop" || fault === "lose") out.destroy();
    else out.writeHead(status, headers).end(typeof body === "object" ? JSON.stringify(body) : body);
  }

  #answer({ method, path, headers, body, time }) {
    if (headers.authorization?.split("/")[0] !== `Bearer ${KEY}`)
      return refusal(202, `The key '${headers.authorization?.slice(7)}' is not valid`, 403);
    if (headers["ngrok-version"] !== "2") return refusal(200, "Ngrok-Version is required");
    if (this.calls.filter((call) => call.time > time - 60_000).length > limits.api.requests)
      return refusal(226, "slow down", 429);
    if (Buffer.byteLength(body.traffic_policy ?? "") > this.maxBytes) return refusal(812, "too large", 413);
    const { pathname, searchParams } = new URL(path, this.apiUrl);
    if (pathname === "/endpoints") return method === "GET" ? this.#list(searchParams) : this.#create(body);

    if (pathname === "/reserved_domains")
      return { status: 200, body: { reserved_domains: [{ domain: "*.example.com" }] } };

    const endpoint = this.endpoints.find(({ id }) => pathname === `/endpoints/${id}`);
    if (!endpoint) return refusal(404, "not found", 404);
    if (method === "DELETE") this.endpoints.splice(this.endpoints.indexOf(endpoint), 1);
    if (method !== "PATCH") return method === "GET" ? { status: 200, body: endpoint } : { status: 204 };
    const kept = this.poolingIsFixed && { pooling_enabled: endpoint.pooling_enabled };
    if (endpoint.bindings[0] === "internal" && /^on_tcp_connect:/m.test(body.traffic_policy ?? ""))
      return refusal(2262, "an internal endpoint takes no on_tcp_connect");
    return this.#refuse(body, "id") ?? { status: 200, body: Object.assign(endpoint, body, kept) };
  }

  #list(query) {
    const start = this.endpoints.findIndex(({ id }) => id === query.get("before_id")) + 1;
    const endpoints = this.endpoints.slice(start, start + limits.api.pageSize);
    const more = start + endpoints.length < this.endpoints.length;
    return {
      status: 200,
      body: { endpoints, next_page_uri: more ? `/endpoints?before_id=${endpoints.at(-1).id}` : null },
    };
  }

  #create(body) {
    if (!body.url || body.type !== "cloud" || !body.traffic_policy)
      return refusal(200, "a required field is missing");
    if (body.url.endsWith(".internal") !== (body.bindings?.[0] === "internal"))
      return refusal(200, "wrong binding");
    if (this.free && body.url.endsWith(".internal")) return refusal(18008, "no access to Cloud Endpoints");
    if (this.free && body.pooling_enabled) return refusal(18019, "no access to pooling");
    if (this.endpoints.length >= (this.free ? 3 : this.maxEndpoints))
      return refusal(18010, "too many endpoints");
    const rival = this.endpoints.find(({ url }) => url === body.url);
    if (rival && !(rival.pooling_enabled && body.pooling_enabled))
      return refusal(body.pooling_enabled ? 18016 : 18009);
    return this.#refuse(body, "type") ?? { status: 201, body: this.add(body) };
  }

  #refuse(body, ownField) {
    const unknown = Object.keys(body).find((key) => key !== ownField && !SHARED_FIELDS.includes(key));
    if (unknown) return refusal(200, `unknown field ${unknown}`);
    if (body.metadata?.length > limits.metadata || body.description?.length > limits.description)
      return refusal(200, "too long");
    if (!body.traffic_policy) return undefined;
    const { code, message } = this.#faultIn(parse(body.traffic_policy)) ?? {};
    if (!message) return undefined;
    if (code && !this.wraps) return refusal(code, message);
    return refusal(
      18002,
      `The policy is invalid: ${message}${this.wraps === "with code" ? `\n\nERR_NGROK_${code}` : ""}`,
    );
  }

  #faultIn(policy) {
    const rules = rulesOf(policy);
    const most = this.free ? limits.freePlanRules : this.maxRules;
    if (rules.length > most)
      return { code: 2264, message: `It has exceeded its rule per policy limit of ${most}.` };
    if (
      this.countsTogether &&
      rules.some(({ expressions = [] }) => expressions.join("").length > limits.expressionLength)
    )
      return { code: this.countsTogether, message: "The rule is too long." };
    const paid =
      this.free && rules.flatMap(({ actions }) => actions).find(({ type }) => !FREE_ACTIONS.includes(type));
    if (paid)
      return { code: 2256, message: `The action ${paid.type} is not available for your current plan.` };
    return refusalsOf(policy, USUAL_READING)[0];
  }
}
