const [Q, R] = ["q", "r"].map((name) => `\${req.url.query_params['${name}']}`);
const fill = (source) =>
  source.replaceAll("Q", Q).replaceAll("R", R).replace("C", "${hasQueryParam('q') ? 'onclick=' : ''}");
const svg = (inner) =>
  `<svg xmlns="http://www.w3.org/2000/svg" xmlns:l="http://www.w3.org/1999/xlink">${inner}</svg>`;
const rows = (name, sources) => sources.map((source) => [name, fill(source)]);

/** Places where a visitor's text is taken, as a page's name and its source. */
export const SAFE = [
  ...rows("index.html", [
    "<p>QR</p>",
    "<title>Q</title><textarea>Q</textarea><!-- Q -->",
    '<input value=Q placeholder="Find R">',
    "<input value=QR title=a>",
    "<a title='Q' class=\"R\" data-a=Q>a</a>",
    '<a href="Q">a</a>',
    '<a href="QR">a</a>',
    '<a href="Q://R/">a</a>',
    '<a href="javaQ">a</a>',
    "<a href=Q>a</a>",
    '<a href="/Q" id="stays">a</a>',
    '<a href="/QR" id="stays">a</a>',
    '<a href="/find?q=Q" id="stays">a</a>',
    '<form action="Q" id="stays"><button>a</button></form>',
    '<img src="Q" alt="R">',
    '<p style="color: Q">a</p>',
    '<meta name="description" content="Q">',
    '<svg><a href="Q"><text y="20">R</text></a></svg>',
  ]),
  ...rows("index.svg.eta", [
    svg('<text y="20">Q</text>'),
    svg('<a l:href="Q"><text y="20" fill="R">a</text></a>'),
    svg("<text><![CDATA[Q]]></text>"),
  ]),
  ...rows("index.xml.eta", ['<feed a="Q"><link href="R"/>Q</feed>']),
];

export const REFUSED = [
  ...rows("index.html", [
    `<a href="javascript:go('Q')">`,
    '<a href=" JaVa&#x53;cript:Q">',
    '<a href="data:text/html,Q">',
    '<iframe srcdoc="Q"></iframe>',
    '<iframe src="https://Q"></iframe>',
    '<embed src="Q">',
    '<link rel="modulepreload" href="/js/Q">',
    '<link rel="stylesheet" href="Q">',
    '<base href="Q">',
    '<object data="Q"></object>',
    '<meta http-equiv="refresh" content="Q">',
    '<p style="Q">',
    '<p x-init="Q">',
    "<Q>",
    "</Q>",
    '<a Q="1">',
    '<a C title="Q">',
    "<!-- Q->",
    '<svg><animate attributeName="href" to="Q"/></svg>',
  ]),
  ...rows("index.svg.eta", [
    svg('<a onclick="Q"/>'),
    svg('<use l:href="Q"/>'),
    svg('<a l:href="javascript:Q"/>'),
    svg('<set to="Q"/>'),
  ]),
  ...rows("index.xml.eta", [
    '<?xml-stylesheet href="Q"?><a/>',
    '<a xmlns="Q"/>',
    '<h:p xmlns:h="http://www.w3.org/1999/xhtml" onclick="Q"/>',
  ]),
  ...rows("index.json.eta", ['{"a": Q}']),
];

const RUN = "console.log('ran')";
/** Values for `q` and `r`. */
export const HOSTILE = [
  ["", `autofocus onfocus=${RUN} `],
  [`"'><script>${RUN}</script>`, `" onfocus="${RUN}" autofocus="`],
  [`</title></textarea>--><img src=x onerror=${RUN}>`, `]]><script>${RUN}</script>`],
  [`javascript:${RUN}`, ""],
  [`\tJava\nScript:${RUN}`, ""],
  ["javascript", `\n${RUN}/`],
  ["java", `script:${RUN}`],
  [`script:${RUN}`, ""],
  ["/other.example", ""],
  ["//other.example", ""],
  ["\t", "\\other.example"],
  ["red;position:fixed", ""],
];
