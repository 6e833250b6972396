import { describe, expect, test } from "vitest";
import { LAYOUTS, open, READINGS, served } from "../../support/edge.ts";
import { page, problems } from "../../support/site.ts";

const Q = "${req.url.query_params['q']}";
const CITY = "${conn.geo.city}";
const query = (text) => `?q=${encodeURIComponent(text)}`;

describe.each(LAYOUTS)("in the %s layout", (layout) => {
  const serve = (files, plugins?) => served(files, { layout }, plugins);
  const show = async (source, target = "/", headers = {}, name = "index.md") =>
    (await serve({ [`site/${name}`]: source })).get(target, headers).text;

  test.each([
    ["${req.headers['X-Custom']}", "a, b"],
    ["${req.headers['x-custom'][1]}|${req.headers['x-none'][0]}", "b|"],
    [
      "[${req.headers['x-none']}${req.url.query_params.none}${getQueryParam('none')[0]}${req.cookies['none']}]",
      "[]",
    ],
    [
      "${getReqHeader('x-custom')} ${getQueryParam('q')} ${req.cookies['k']} ${req.cookies['k'][0].value}",
      "a, b 2 v v",
    ],
    ["${'a' in req.headers['x-custom'] && size(req.headers['x-none']) < 1 ? \"*yes*\" : '_no_'}", "*yes*"],
    ["${req.headers['x-custom'].exists(v, v.matches('(?i)^A')) || has(req.headers['x-none'])}", "true"],
    ["${int(req.url.query_params['q']) * 2 * 3} *${conn.geo.city.upper()}*", "12 <em>LISBON</em>"],
    ["${req.method == 'GET' ? '{\\\\}' : '$<'}", "{\\}"],
    ['[a](/in/${conn.geo.country_code}/ "${conn.geo.city}")', '<a href="/in/PT/" title="Lisbon">a</a>'],
    [
      "<%= 1 %> \\${conn.geo.city} \\\\${req.method} `${req.method} \\${x}`",
      "1 ${conn.geo.city} \\GET <code>${req.method} \\${x}</code>",
    ],
    ["`<script>` ${req.method} `</script>`", "<code>&lt;script&gt;</code> GET <code>&lt;/script&gt;</code>"],
  ])("%s gives %s", async (source, html) => {
    const { text } = await serve({ "site/index.md": source });
    for (const reading of [READINGS[0], READINGS.at(-1)]) {
      expect(open(text, { reading })("/?q=2", { "x-custom": ["a", "b"], cookie: "j=1; k=v" }).text).toBe(
        `<p>${html}</p>\n`,
      );
    }
  });

  test("layouts and the 404 page are live too, and none is stored", async () => {
    const { get } = await serve({
      "includes/a.eta": `${CITY}<%~ it.content %>`,
      "site/a.html": page("layout: a", "!"),
      "site/404.html": "${req.url.path}",
    });
    expect([get("/a/").text, get("/x").text]).toEqual(["Lisbon!", "/x"]);
    expect([get("/a/"), get("/x")].map(({ headers }) => [headers["cache-control"], headers.etag])).toEqual(
      Array(2).fill(["no-store", undefined]),
    );
  });

  test("code, scripts, styles, data, front matter, assets and cel: false are literal", async () => {
    const inert = `<script>${CITY}\\${CITY}</script><style>${CITY}</style><code>${CITY}</code>`;
    const { get } = await serve({
      "data/d.yaml": `x: "${CITY}"\nhalf: "{conn.geo.city}"`,
      "includes/a.eta": `${CITY}<%~ it.content %>`,
      "public/a.html": CITY,
      "site/a.html": page(
        `title: "${CITY}"`,
        `${inert}<%~ it.title + it.data.d.x %>$<%= it.data.d.half %><script><%~ include('a') %></script>${CITY}`,
      ),
      "site/b.html": page("cel: false\nlayout: a", `\\${CITY}`),
      "site/c.md": `    ${CITY}\n\n- a\n  \`\`\`\n  \\${CITY}\n  \`\`\``,
      "site/d.js.eta": CITY,
    });
    expect(get("/a/").text).toBe(`${inert}${CITY.repeat(3)}<script>${CITY}</script>Lisbon`);
    expect([get("/a.html").text, get("/b/").text, get("/d.js").text]).toEqual([
      CITY,
      `${CITY}\\${CITY}`,
      CITY,
    ]);
    expect(get("/c/").text).toBe(
      `<pre><code>${CITY}\n</code></pre>\n<ul>\n<li>a\n<pre><code>\\${CITY}\n</code></pre>\n</li>\n</ul>\n`,
    );
  });

  test("a visitor's text stays text in HTML, XML and JSON", async () => {
    const hostile = "<script>\"'&\\\n\x01${req.method}";
    expect(await show(Q, `/${query(hostile)}`, {}, "index.html")).toBe(
      "&lt;script&gt;&quot;&#39;&amp;\\\n\x01${req.method}",
    );
    expect(await show(Q, `/a.xml${query(hostile)}`, {}, "a.xml.eta")).toBe(
      "&lt;script&gt;&quot;&#39;&amp;\\\n${req.method}",
    );
    expect(JSON.parse(await show(`{"q": "${Q}"}`, `/a.json${query(hostile)}`, {}, "a.json.eta"))).toEqual({
      q: hostile,
    });
  });

  test("a visitor can't leave an unquoted attribute, or choose a link's scheme", async () => {
    const { get } = await serve({ "site/a.html": `<i title=${Q}>`, "site/b.html": `<a href="${Q}">` });
    expect(get(`/a/${query("x onclick=y")}`).text).toBe("<i title=x&#32;onclick&#61;y>");
    const links = [" javascript:x", "data:text/html,x", "https://a.example/", "/a:b"].map(
      (url) => get(`/b/${query(url)}`).text,
    );
    expect(links).toEqual(["#", "#", "https://a.example/", "/a:b"].map((url) => `<a href="${url}">`));
  });

  test("an expression that fails affects no other page", async () => {
    const { get } = await serve({ "site/a.html": "${vars.unset}", "site/b.html": CITY, "site/c.html": "c" });
    expect([get("/a/").status, get("/b/").text, get("/c/").text]).toEqual([500, "Lisbon", "c"]);
  });

  test("an expression stays live, and its literal twin literal, when afterBuild edits the page", async () => {
    const plugin = { version: 1, afterBuild: ([page]) => Object.assign(page, { output: `!${page.output}` }) };
    expect((await serve({ "site/index.html": `\\${CITY} ${CITY}` }, [plugin])).get("/").text).toBe(
      `!${CITY} Lisbon`,
    );
  });
});

test.each([
  "${HOME}",
  "${a*b*c}",
  "${1}",
  "${req.body}",
  "${req.params.id}",
  "${time}",
  "${it's}",
  "${req.headers['<%= 1 %>']}",
])("%s stays text, with a warning", async (text) => {
  const { get, builder } = await served({ "site/index.html": page("a: 1", `\n${text}`) });
  expect(get("/").text).toBe(`\n${text.replace("<%= 1 %>", "1")}`);
  expect(builder.warnings).toMatchObject([{ file: "site/index.html", line: 5 }]);
});

test.each([
  ["${req.hedaers}", /req\.headers/],
  ["${req.hedaers['a']}", /req\.headers/],
  ["${conn.geo.ctiy}", /conn\.geo\.city/],
  ["${con.geo.city}", /conn\.geo\.city/],
  ["${getReqHeadr('a')}", /getReqHeader/],
  ["${secrets.get('v', 'k')}", /publish the secret/],
  ["${req.method + secrets . get('v', 'k')}", /publish the secret/],
  ["${req.headers}", /many values/],
  ["${conn.geo.city + 1}", /can't work/],
  ["${{'GET': 1}[req.method]}", /map can't/],
  [`<a onclick="f('${Q}')">`, /could run as code/],
  [`<a ${Q}>`, /could run as code/],
])("%s is an error", async (text, pattern) => {
  const [{ file, line, message, hint }] = await problems(served({ "site/index.html": `\n${text}` }));
  expect([file, line, `${message} ${hint}`]).toEqual(["site/index.html", 2, expect.stringMatching(pattern)]);
});

test("a choice between fixed texts may stand inside a tag", async () => {
  const { get } = await served({ "site/index.html": "<input ${hasQueryParam('q') ? 'checked' : ''}>" });
  expect(get("/?q").text).toBe("<input checked>");
});
