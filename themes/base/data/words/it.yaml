# Written by a language model. No native speaker has reviewed these words.
skip: Vai al contenuto
menu: Menu
close: Chiudi
language: Lingua
search: Cerca
results: Risultati
noResults: Nessun risultato
noSearch: La ricerca non è disponibile
contents: In questa pagina
breadcrumbs: Percorso di navigazione
more: Altre pagine
previous: Precedente
next: Successiva
newer: Più recenti
older: Meno recenti
feed: Feed
copy: Copia
copied: Copiato
scheme: Aspetto
auto: Automatico
light: Chiaro
dark: Scuro
archive: Archivio
tags: Tag
related: Articoli correlati
updated: Aggiornato il
draft: Bozza
scheduled: Programmato
noPosts: Ancora nessun articolo.
notFound: Pagina non trovata
notFoundText: Non c’è nessuna pagina a questo indirizzo.
home: Home
edit: Modifica questa pagina
untranslated: Questa pagina non è ancora stata tradotta.
signOut: Esci
locked: Accesso richiesto
note: Nota
tip: Suggerimento
important: Importante
warning: Avviso
caution: Attenzione
danger: Pericolo
info: Informazione
details: Dettagli
sections: Le tue sezioni
denied: Questo account non può aprire questa pagina
signedInAs: Accesso effettuato come
otherAccount: Usa un altro account
closeBrowser: Per usare un altro account, chiudi il browser o apri una finestra privata.
backlinks: Pagine che puntano qui
enlarge: Ingrandisci
pinned: In evidenza
series: Serie
signIn: Accedi
account: Account
allPages: Tutte le pagine
nearMiss: Cercavi questo?
owner: "Responsabile:"
history: Cronologia
