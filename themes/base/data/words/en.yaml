# The themes' own words. To change one, or add a language, put it in your own data/words/CODE.yaml.
skip: Skip to content
menu: Menu
close: Close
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
feed: Feed
copy: Copy
copied: Copied
scheme: Appearance
auto: Automatic
light: Light
dark: Dark
archive: Archive
tags: Tags
related: Related posts
updated: Updated
draft: Draft
scheduled: Scheduled
noPosts: No posts yet.
notFound: Page not found
notFoundText: There is no page at this address.
home: Home
edit: Edit this page
untranslated: This page has not been translated yet.
signOut: Sign out
locked: Login required
note: Note
tip: Tip
important: Important
warning: Warning
caution: Caution
danger: Danger
info: Info
details: Details
sections: Your sections
denied: This account can't open this page
signedInAs: Signed in as
otherAccount: Use another account
closeBrowser: To use another account, close the browser or open a private window.
backlinks: Linked from
enlarge: Enlarge
pinned: Pinned
series: Series
signIn: Sign in
account: Account
allPages: All pages
nearMiss: Were you looking for this?
owner: "Owner:"
history: History
