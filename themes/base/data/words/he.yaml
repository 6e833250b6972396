# Written by a language model. No native speaker has reviewed these words.
skip: דילוג לתוכן
menu: תפריט
close: סגירה
language: שפה
search: חיפוש
results: תוצאות
noResults: לא נמצאו תוצאות
noSearch: החיפוש אינו זמין
contents: בעמוד זה
breadcrumbs: נתיב ניווט
more: עמודים נוספים
previous: הקודם
next: הבא
newer: חדשים יותר
older: ישנים יותר
feed: פיד
copy: העתקה
copied: הועתק
scheme: מראה
auto: אוטומטי
light: בהיר
dark: כהה
archive: ארכיון
tags: תגיות
related: פוסטים קשורים
updated: עודכן
draft: טיוטה
scheduled: מתוזמן
noPosts: אין עדיין פוסטים.
notFound: העמוד לא נמצא
notFoundText: אין עמוד בכתובת הזו.
home: דף הבית
edit: עריכת העמוד
untranslated: העמוד הזה עדיין לא תורגם.
signOut: יציאה
locked: נדרשת התחברות
note: הערה
tip: טיפ
important: חשוב
warning: אזהרה
caution: זהירות
danger: סכנה
info: מידע
details: פרטים
sections: המדורים שלך
denied: החשבון הזה לא יכול לפתוח את הדף
signedInAs: "החשבון המחובר:"
otherAccount: שימוש בחשבון אחר
closeBrowser: כדי להשתמש בחשבון אחר, יש לסגור את הדפדפן או לפתוח חלון פרטי.
backlinks: דפים המקשרים לכאן
enlarge: הגדלה
pinned: נעוץ
series: סדרה
signIn: כניסה
account: חשבון
allPages: כל הדפים
nearMiss: אולי חיפשת את זה?
owner: "באחריות:"
history: היסטוריה
