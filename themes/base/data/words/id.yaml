# Written by a language model. No native speaker has reviewed these words.
skip: Langsung ke konten
menu: Menu
close: Tutup
language: Bahasa
search: Cari
results: Hasil
noResults: Tidak ada hasil
noSearch: Pencarian tidak tersedia
contents: Di halaman ini
breadcrumbs: Jejak navigasi
more: Halaman lain
previous: Sebelumnya
next: Berikutnya
newer: Lebih baru
older: Lebih lama
feed: Umpan
copy: Salin
copied: Tersalin
scheme: Tampilan
auto: Otomatis
light: Terang
dark: Gelap
archive: Arsip
tags: Tag
related: Tulisan terkait
updated: Diperbarui
draft: Draf
scheduled: Terjadwal
noPosts: Belum ada tulisan.
notFound: Halaman tidak ditemukan
notFoundText: Tidak ada halaman di alamat ini.
home: Beranda
edit: Edit halaman ini
untranslated: Halaman ini belum diterjemahkan.
signOut: Keluar
locked: Perlu masuk
note: Catatan
tip: Kiat
important: Penting
warning: Peringatan
caution: Hati-hati
danger: Bahaya
info: Info
details: Rincian
sections: Bagian Anda
denied: Akun ini tidak dapat membuka halaman ini
signedInAs: Masuk sebagai
otherAccount: Gunakan akun lain
closeBrowser: Untuk menggunakan akun lain, tutup peramban atau buka jendela pribadi.
backlinks: Ditautkan dari
enlarge: Perbesar
pinned: Disematkan
series: Seri
signIn: Masuk
account: Akun
allPages: Semua halaman
nearMiss: Apakah ini yang Anda cari?
owner: "Penanggung jawab:"
history: Riwayat
