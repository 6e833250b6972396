# Written by a language model. No native speaker has reviewed these words.
skip: Перейти до вмісту
menu: Меню
close: Закрити
language: Мова
search: Пошук
results: Результати
noResults: Нічого не знайдено
noSearch: Пошук недоступний
contents: На цій сторінці
breadcrumbs: Шлях до сторінки
more: Інші сторінки
previous: Назад
next: Далі
newer: Новіші
older: Старіші
feed: Стрічка
copy: Копіювати
copied: Скопійовано
scheme: Вигляд
auto: Автоматично
light: Світлий
dark: Темний
archive: Архів
tags: Теги
related: Схожі дописи
updated: Оновлено
draft: Чернетка
scheduled: Заплановано
noPosts: Дописів ще немає.
notFound: Сторінку не знайдено
notFoundText: За цією адресою немає сторінки.
home: Головна
edit: Редагувати сторінку
untranslated: Цю сторінку ще не перекладено.
signOut: Вийти
locked: Потрібен вхід
note: Примітка
tip: Порада
important: Важливо
warning: Попередження
caution: Обережно
danger: Небезпека
info: Інформація
details: Подробиці
sections: Ваші розділи
denied: Цей обліковий запис не має доступу до сторінки
signedInAs: Ви ввійшли як
otherAccount: Увійти в інший обліковий запис
closeBrowser: Щоб змінити обліковий запис, закрийте браузер або відкрийте приватне вікно.
backlinks: Посилання сюди
enlarge: Збільшити
pinned: Закріплено
series: Серія
signIn: Увійти
account: Обліковий запис
allPages: Усі сторінки
nearMiss: Можливо, ви шукали це?
owner: "Відповідальний:"
history: Історія
