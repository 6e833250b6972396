# Written by a language model. No native speaker has reviewed these words.
skip: Zum Inhalt springen
menu: Menü
close: Schließen
language: Sprache
search: Suchen
results: Ergebnisse
noResults: Nichts gefunden
noSearch: Die Suche ist nicht verfügbar
contents: Auf dieser Seite
breadcrumbs: Navigationspfad
more: Weitere Seiten
previous: Zurück
next: Weiter
newer: Neuer
older: Älter
feed: Feed
copy: Kopieren
copied: Kopiert
scheme: Darstellung
auto: Automatisch
light: Hell
dark: Dunkel
archive: Archiv
tags: Schlagwörter
related: Ähnliche Beiträge
updated: Aktualisiert
draft: Entwurf
scheduled: Geplant
noPosts: Noch keine Beiträge.
notFound: Seite nicht gefunden
notFoundText: Unter dieser Adresse gibt es keine Seite.
home: Startseite
edit: Seite bearbeiten
untranslated: Diese Seite wurde noch nicht übersetzt.
signOut: Abmelden
locked: Anmeldung erforderlich
note: Hinweis
tip: Tipp
important: Wichtig
warning: Warnung
caution: Vorsicht
danger: Gefahr
info: Info
details: Details
sections: Ihre Bereiche
denied: Dieses Konto kann diese Seite nicht öffnen
signedInAs: Angemeldet als
otherAccount: Anderes Konto verwenden
closeBrowser: Um ein anderes Konto zu verwenden, schließen Sie den Browser oder öffnen Sie ein privates Fenster.
backlinks: Verlinkt von
enlarge: Vergrößern
pinned: Angeheftet
series: Serie
signIn: Anmelden
account: Konto
allPages: Alle Seiten
nearMiss: War vielleicht das gemeint?
owner: "Zuständig:"
history: Verlauf
