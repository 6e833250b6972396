# The layouts' own words. For another language, copy this file under its code, such as fr.yaml.
skip: Skip to content
menu: Menu
language: Language
search: Search
results: Results
noResults: Nothing found
noSearch: Search is not available
contents: On this page
breadcrumbs: Breadcrumbs
more: More pages
previous: Previous
next: Next
newer: Newer
older: Older
tagged: Tagged
feed: Feed
copy: Copy
copied: Copied
