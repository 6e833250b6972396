# Written by a language model. No native speaker has reviewed these words.
skip: انتقل إلى المحتوى
menu: القائمة
close: إغلاق
language: اللغة
search: بحث
results: النتائج
noResults: لا توجد نتائج
noSearch: البحث غير متاح
contents: في هذه الصفحة
breadcrumbs: مسار التنقل
more: صفحات أخرى
previous: السابق
next: التالي
newer: الأحدث
older: الأقدم
feed: الخلاصة
copy: نسخ
copied: تم النسخ
scheme: المظهر
auto: تلقائي
light: فاتح
dark: داكن
archive: الأرشيف
tags: الوسوم
related: مقالات ذات صلة
updated: آخر تحديث
draft: مسودة
scheduled: مجدول
noPosts: لا توجد مقالات بعد.
notFound: الصفحة غير موجودة
notFoundText: لا توجد صفحة على هذا العنوان.
home: الرئيسية
edit: عدّل هذه الصفحة
untranslated: لم تُترجم هذه الصفحة بعد.
signOut: تسجيل الخروج
locked: يلزم تسجيل الدخول
note: ملاحظة
tip: نصيحة
important: مهم
warning: تحذير
caution: تنبيه
danger: خطر
info: معلومة
details: التفاصيل
sections: أقسامك
denied: لا يمكن لهذا الحساب فتح هذه الصفحة
signedInAs: تم تسجيل الدخول باسم
otherAccount: استخدام حساب آخر
closeBrowser: لاستخدام حساب آخر، أغلق المتصفح أو افتح نافذة خاصة.
backlinks: صفحات تشير إلى هنا
enlarge: تكبير
pinned: مثبّت
series: سلسلة
signIn: تسجيل الدخول
account: الحساب
allPages: كل الصفحات
nearMiss: هل كنت تبحث عن هذا؟
owner: "المسؤول:"
history: السجل
