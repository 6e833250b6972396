# Written by a language model. No native speaker has reviewed these words.
skip: 본문으로 건너뛰기
menu: 메뉴
close: 닫기
language: 언어
search: 검색
results: 검색 결과
noResults: 결과가 없습니다
noSearch: 검색을 사용할 수 없습니다
contents: 이 페이지의 내용
breadcrumbs: 탐색 경로
more: 다른 페이지
previous: 이전
next: 다음
newer: 최신 글
older: 이전 글
feed: 피드
copy: 복사
copied: 복사됨
scheme: 화면 모드
auto: 자동
light: 밝게
dark: 어둡게
archive: 보관함
tags: 태그
related: 관련 글
updated: 수정일
draft: 초안
scheduled: 예약됨
noPosts: 아직 글이 없습니다.
notFound: 페이지를 찾을 수 없습니다
notFoundText: 이 주소에는 페이지가 없습니다.
home: 홈
edit: 이 페이지 편집
untranslated: 이 페이지는 아직 번역되지 않았습니다.
signOut: 로그아웃
locked: 로그인 필요
note: 참고
tip: 팁
important: 중요
warning: 경고
caution: 주의
danger: 위험
info: 정보
details: 자세히
sections: 내 섹션
denied: 이 계정으로는 이 페이지를 열 수 없습니다
signedInAs: "로그인한 계정:"
otherAccount: 다른 계정 사용
closeBrowser: 다른 계정을 사용하려면 브라우저를 닫거나 비공개 창을 여세요.
backlinks: 역링크
enlarge: 확대
pinned: 고정됨
series: 시리즈
signIn: 로그인
account: 계정
allPages: 모든 페이지
nearMiss: 이 페이지를 찾으셨나요?
owner: "담당:"
history: 변경 기록
