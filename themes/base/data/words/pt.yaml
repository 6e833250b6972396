# Written by a language model. No native speaker has reviewed these words.
skip: Ir para o conteúdo
menu: Menu
close: Fechar
language: Idioma
search: Pesquisar
results: Resultados
noResults: Nada encontrado
noSearch: A pesquisa não está disponível
contents: Nesta página
breadcrumbs: Caminho de navegação
more: Mais páginas
previous: Anterior
next: Próxima
newer: Mais recentes
older: Mais antigas
feed: Feed
copy: Copiar
copied: Copiado
scheme: Aparência
auto: Automático
light: Claro
dark: Escuro
archive: Arquivo
tags: Etiquetas
related: Publicações relacionadas
updated: Atualizado em
draft: Rascunho
scheduled: Agendado
noPosts: Ainda não há publicações.
notFound: Página não encontrada
notFoundText: Não há nenhuma página neste endereço.
home: Início
edit: Editar esta página
untranslated: Esta página ainda não foi traduzida.
signOut: Sair
locked: Requer login
note: Nota
tip: Dica
important: Importante
warning: Aviso
caution: Cuidado
danger: Perigo
info: Informação
details: Detalhes
sections: Suas seções
denied: Esta conta não pode abrir esta página
signedInAs: Sessão iniciada como
otherAccount: Usar outra conta
closeBrowser: Para usar outra conta, feche o navegador ou abra uma janela privada.
backlinks: Páginas que apontam para aqui
enlarge: Ampliar
pinned: Fixado
series: Série
signIn: Entrar
account: Conta
allPages: Todas as páginas
nearMiss: Procurava por isto?
owner: "Responsável:"
history: Histórico
