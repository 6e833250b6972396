# Written by a language model. No native speaker has reviewed these words.
skip: Przejdź do treści
menu: Menu
close: Zamknij
language: Język
search: Szukaj
results: Wyniki
noResults: Nic nie znaleziono
noSearch: Wyszukiwanie jest niedostępne
contents: Na tej stronie
breadcrumbs: Ścieżka nawigacji
more: Więcej stron
previous: Poprzednia
next: Następna
newer: Nowsze
older: Starsze
feed: Kanał
copy: Kopiuj
copied: Skopiowano
scheme: Wygląd
auto: Automatyczny
light: Jasny
dark: Ciemny
archive: Archiwum
tags: Tagi
related: Powiązane wpisy
updated: Zaktualizowano
draft: Szkic
scheduled: Zaplanowany
noPosts: Nie ma jeszcze wpisów.
notFound: Nie znaleziono strony
notFoundText: Pod tym adresem nie ma żadnej strony.
home: Strona główna
edit: Edytuj tę stronę
untranslated: Ta strona nie została jeszcze przetłumaczona.
signOut: Wyloguj się
locked: Wymaga logowania
note: Uwaga
tip: Wskazówka
important: Ważne
warning: Ostrzeżenie
caution: Ostrożnie
danger: Niebezpieczeństwo
info: Informacja
details: Szczegóły
sections: Twoje sekcje
denied: To konto nie może otworzyć tej strony
signedInAs: Zalogowano jako
otherAccount: Użyj innego konta
closeBrowser: Aby użyć innego konta, zamknij przeglądarkę lub otwórz okno prywatne.
backlinks: Linkujące strony
enlarge: Powiększ
pinned: Przypięty
series: Seria
signIn: Zaloguj się
account: Konto
allPages: Wszystkie strony
nearMiss: Czy chodziło o to?
owner: "Opiekun:"
history: Historia
