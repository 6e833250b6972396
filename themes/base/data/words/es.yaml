# Written by a language model. No native speaker has reviewed these words.
skip: Saltar al contenido
menu: Menú
close: Cerrar
language: Idioma
search: Buscar
results: Resultados
noResults: Sin resultados
noSearch: La búsqueda no está disponible
contents: En esta página
breadcrumbs: Ruta de navegación
more: Más páginas
previous: Anterior
next: Siguiente
newer: Más recientes
older: Más antiguas
feed: Feed
copy: Copiar
copied: Copiado
scheme: Apariencia
auto: Automático
light: Claro
dark: Oscuro
archive: Archivo
tags: Etiquetas
related: Entradas relacionadas
updated: Actualizado el
draft: Borrador
scheduled: Programado
noPosts: Aún no hay entradas.
notFound: Página no encontrada
notFoundText: No hay ninguna página en esta dirección.
home: Inicio
edit: Editar esta página
untranslated: Esta página aún no está traducida.
signOut: Cerrar sesión
locked: Requiere iniciar sesión
note: Nota
tip: Consejo
important: Importante
warning: Advertencia
caution: Precaución
danger: Peligro
info: Información
details: Detalles
sections: Tus secciones
denied: Esta cuenta no puede abrir esta página
signedInAs: Sesión iniciada como
otherAccount: Usar otra cuenta
closeBrowser: Para usar otra cuenta, cierra el navegador o abre una ventana privada.
backlinks: Enlazado desde
enlarge: Ampliar
pinned: Fijado
series: Serie
signIn: Iniciar sesión
account: Cuenta
allPages: Todas las páginas
nearMiss: ¿Buscabas esto?
owner: "Responsable:"
history: Historial
