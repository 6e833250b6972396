# Written by a language model. No native speaker has reviewed these words.
skip: Aller au contenu
menu: Menu
close: Fermer
language: Langue
search: Rechercher
results: Résultats
noResults: Aucun résultat
noSearch: La recherche est indisponible
contents: Sur cette page
breadcrumbs: Fil d’Ariane
more: Autres pages
previous: Précédent
next: Suivant
newer: Plus récents
older: Plus anciens
feed: Flux
copy: Copier
copied: Copié
scheme: Apparence
auto: Automatique
light: Clair
dark: Sombre
archive: Archives
tags: Étiquettes
related: Articles liés
updated: Mis à jour le
draft: Brouillon
scheduled: Programmé
noPosts: Pas encore d’article.
notFound: Page introuvable
notFoundText: Il n’y a pas de page à cette adresse.
home: Accueil
edit: Modifier cette page
untranslated: Cette page n’a pas encore été traduite.
signOut: Se déconnecter
locked: Connexion requise
note: Remarque
tip: Astuce
important: Important
warning: Avertissement
caution: Attention
danger: Danger
info: Information
details: Détails
sections: Vos sections
denied: Ce compte ne peut pas ouvrir cette page
signedInAs: "Compte utilisé :"
otherAccount: Utiliser un autre compte
closeBrowser: Pour utiliser un autre compte, fermez le navigateur ou ouvrez une fenêtre privée.
backlinks: Pages liées
enlarge: Agrandir
pinned: Épinglé
series: Série
signIn: Se connecter
account: Compte
allPages: Toutes les pages
nearMiss: Cherchiez-vous ceci ?
owner: "Responsable :"
history: Historique
