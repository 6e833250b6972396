# What the blog and docs themes share. A theme of your own can extend it too.
needs: [helpers, languages, navigation]
features:
  [
    search,
    schemeSwitch,
    copyButtons,
    headingLinks,
    captions,
    diagrams,
    enlargePictures,
    linkIcons,
    openGraph,
    draftBadge,
    toc,
  ]
