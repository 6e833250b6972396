# The settings that both themes share, with their defaults. One that has none is null.
logo: null # A picture, such as /logo.svg
favicon: null # Without one: public/favicon.svg, .png or .ico, the logo, or the title's first letter
accent: null # One colour. A readable shade of it is made for each scheme
stylesheet: null # Your own, loaded after the theme's
image: null # The picture for sharing, where a page has none
author: null # A name, or { name, url }
menu: null # A list of { label, url }
social: null # A list of { label, url }, or of URLs
footer: null # Markdown
editUrl: null # What stands before a page's path under site/ in its edit link
redirects: null # Old paths, each with its new one: { /old/: /new/ }
search: true
schemeSwitch: true
copyButtons: true
headingLinks: true
captions: true # A picture's title is shown below it
diagrams: true
openGraph: true
draftBadge: true
toc: true
