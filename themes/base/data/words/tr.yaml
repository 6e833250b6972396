# Written by a language model. No native speaker has reviewed these words.
skip: İçeriğe geç
menu: Menü
close: Kapat
language: Dil
search: Ara
results: Sonuçlar
noResults: Sonuç bulunamadı
noSearch: Arama kullanılamıyor
contents: Bu sayfada
breadcrumbs: Sayfa yolu
more: Diğer sayfalar
previous: Önceki
next: Sonraki
newer: Daha yeni
older: Daha eski
feed: Akış
copy: Kopyala
copied: Kopyalandı
scheme: Görünüm
auto: Otomatik
light: Açık
dark: Koyu
archive: Arşiv
tags: Etiketler
related: İlgili yazılar
updated: Güncellendi
draft: Taslak
scheduled: Planlandı
noPosts: Henüz yazı yok.
notFound: Sayfa bulunamadı
notFoundText: Bu adreste bir sayfa yok.
home: Ana sayfa
edit: Bu sayfayı düzenle
untranslated: Bu sayfa henüz çevrilmedi.
signOut: Çıkış yap
locked: Giriş gerekli
note: Not
tip: İpucu
important: Önemli
warning: Uyarı
caution: Dikkat
danger: Tehlike
info: Bilgi
details: Ayrıntılar
sections: Bölümleriniz
denied: Bu hesap bu sayfayı açamaz
signedInAs: "Oturum açan hesap:"
otherAccount: Başka bir hesap kullan
closeBrowser: Başka bir hesap kullanmak için tarayıcıyı kapatın veya gizli bir pencere açın.
backlinks: Buraya bağlantı verenler
enlarge: Büyüt
pinned: Sabitlendi
series: Seri
signIn: Oturum aç
account: Hesap
allPages: Tüm sayfalar
nearMiss: Bunu mu arıyordunuz?
owner: "Sorumlu:"
history: Geçmiş
