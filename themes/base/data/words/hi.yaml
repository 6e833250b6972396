# Written by a language model. No native speaker has reviewed these words.
skip: सामग्री पर जाएँ
menu: मेन्यू
close: बंद करें
language: भाषा
search: खोजें
results: परिणाम
noResults: कुछ नहीं मिला
noSearch: खोज उपलब्ध नहीं है
contents: इस पेज पर
breadcrumbs: नेविगेशन पथ
more: और पेज
previous: पिछला
next: अगला
newer: नई
older: पुरानी
feed: फ़ीड
copy: कॉपी करें
copied: कॉपी हो गया
scheme: रूप
auto: स्वचालित
light: हल्का
dark: गहरा
archive: संग्रह
tags: टैग
related: संबंधित पोस्ट
updated: अपडेट किया गया
draft: ड्राफ़्ट
scheduled: निर्धारित
noPosts: अभी कोई पोस्ट नहीं है।
notFound: पेज नहीं मिला
notFoundText: इस पते पर कोई पेज नहीं है।
home: होम
edit: इस पेज को संपादित करें
untranslated: इस पेज का अभी अनुवाद नहीं हुआ है।
signOut: साइन आउट करें
locked: लॉगिन आवश्यक
note: नोट
tip: सुझाव
important: महत्वपूर्ण
warning: चेतावनी
caution: सावधानी
danger: खतरा
info: जानकारी
details: विवरण
sections: आपके अनुभाग
denied: यह खाता इस पेज को नहीं खोल सकता
signedInAs: "साइन इन किया गया खाता:"
otherAccount: दूसरे खाते का उपयोग करें
closeBrowser: दूसरे खाते के लिए ब्राउज़र बंद करें या निजी विंडो खोलें।
backlinks: यहाँ की कड़ियाँ
enlarge: बड़ा करें
pinned: पिन किया गया
series: शृंखला
signIn: साइन इन करें
account: खाता
allPages: सभी पेज
nearMiss: क्या आप इसे ढूँढ रहे थे?
owner: "ज़िम्मेदार:"
history: इतिहास
