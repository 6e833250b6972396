# Written by a language model. No native speaker has reviewed these words.
skip: Перейти к содержимому
menu: Меню
close: Закрыть
language: Язык
search: Поиск
results: Результаты
noResults: Ничего не найдено
noSearch: Поиск недоступен
contents: На этой странице
breadcrumbs: Путь к странице
more: Другие страницы
previous: Назад
next: Далее
newer: Новее
older: Старее
feed: Лента
copy: Копировать
copied: Скопировано
scheme: Оформление
auto: Автоматически
light: Светлое
dark: Тёмное
archive: Архив
tags: Теги
related: Похожие записи
updated: Обновлено
draft: Черновик
scheduled: Запланировано
noPosts: Записей пока нет.
notFound: Страница не найдена
notFoundText: По этому адресу нет страницы.
home: Главная
edit: Редактировать страницу
untranslated: Эта страница ещё не переведена.
signOut: Выйти
locked: Требуется вход
note: Примечание
tip: Совет
important: Важно
warning: Предупреждение
caution: Осторожно
danger: Опасно
info: Информация
details: Подробности
sections: Ваши разделы
denied: У этой учётной записи нет доступа к странице
signedInAs: Вы вошли как
otherAccount: Войти в другую учётную запись
closeBrowser: Чтобы сменить учётную запись, закройте браузер или откройте приватное окно.
backlinks: Ссылки сюда
enlarge: Увеличить
pinned: Закреплено
series: Серия
signIn: Войти
account: Аккаунт
allPages: Все страницы
nearMiss: Возможно, вы искали это?
owner: "Ответственный:"
history: История
