# Written by a language model. No native speaker has reviewed these words.
skip: پرش به محتوا
menu: منو
close: بستن
language: زبان
search: جستجو
results: نتایج
noResults: چیزی پیدا نشد
noSearch: جستجو در دسترس نیست
contents: در این صفحه
breadcrumbs: مسیر صفحه
more: صفحه‌های دیگر
previous: قبلی
next: بعدی
newer: جدیدتر
older: قدیمی‌تر
feed: خوراک
copy: کپی
copied: کپی شد
scheme: ظاهر
auto: خودکار
light: روشن
dark: تیره
archive: بایگانی
tags: برچسب‌ها
related: نوشته‌های مرتبط
updated: به‌روزرسانی
draft: پیش‌نویس
scheduled: زمان‌بندی‌شده
noPosts: هنوز نوشته‌ای نیست.
notFound: صفحه پیدا نشد
notFoundText: در این نشانی صفحه‌ای نیست.
home: خانه
edit: ویرایش این صفحه
untranslated: این صفحه هنوز ترجمه نشده است.
signOut: خروج
locked: نیاز به ورود
note: یادداشت
tip: نکته
important: مهم
warning: هشدار
caution: احتیاط
danger: خطر
info: اطلاعات
details: جزئیات
sections: بخش‌های شما
denied: این حساب نمی‌تواند این صفحه را باز کند
signedInAs: واردشده با حساب
otherAccount: استفاده از حسابی دیگر
closeBrowser: برای استفاده از حسابی دیگر، مرورگر را ببندید یا یک پنجرهٔ خصوصی باز کنید.
backlinks: پیوندها به اینجا
enlarge: بزرگ‌نمایی
pinned: سنجاق‌شده
series: مجموعه
signIn: ورود
account: حساب کاربری
allPages: همهٔ صفحه‌ها
nearMiss: دنبال این بودید؟
owner: "مسئول:"
history: تاریخچه
