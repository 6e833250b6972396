# Written by a language model. No native speaker has reviewed these words.
skip: Naar de inhoud
menu: Menu
close: Sluiten
language: Taal
search: Zoeken
results: Resultaten
noResults: Niets gevonden
noSearch: Zoeken is niet beschikbaar
contents: Op deze pagina
breadcrumbs: Kruimelpad
more: Meer pagina’s
previous: Vorige
next: Volgende
newer: Nieuwer
older: Ouder
feed: Feed
copy: Kopiëren
copied: Gekopieerd
scheme: Weergave
auto: Automatisch
light: Licht
dark: Donker
archive: Archief
tags: Tags
related: Verwante berichten
updated: Bijgewerkt op
draft: Concept
scheduled: Gepland
noPosts: Nog geen berichten.
notFound: Pagina niet gevonden
notFoundText: Op dit adres staat geen pagina.
home: Home
edit: Deze pagina bewerken
untranslated: Deze pagina is nog niet vertaald.
signOut: Uitloggen
locked: Inloggen vereist
note: Opmerking
tip: Tip
important: Belangrijk
warning: Waarschuwing
caution: Let op
danger: Gevaar
info: Info
details: Details
sections: Jouw secties
denied: Dit account kan deze pagina niet openen
signedInAs: Aangemeld als
otherAccount: Ander account gebruiken
closeBrowser: Sluit de browser of open een privévenster om een ander account te gebruiken.
backlinks: Gelinkt vanaf
enlarge: Vergroten
pinned: Vastgezet
series: Serie
signIn: Inloggen
account: Account
allPages: Alle pagina's
nearMiss: Zocht je dit?
owner: "Eigenaar:"
history: Geschiedenis
